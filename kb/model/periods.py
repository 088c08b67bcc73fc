"""Dynasties and reigns in RDF. They are the same in every catalogue."""

from functools import cache

from pyoxigraph import Literal, NamedNode, Triple

from kb.core.terms import DZ, PERIOD, RDF, RDFS
from kb.values.dates.named_periods import Period, all_periods
from kb.values.han import fold


@cache
def period_triples() -> dict[str, list[Triple]]:
    """The statements of each period, by its IRI."""
    return {PERIOD[period.id]: _triples(period) for period in all_periods()}


def _triples(period: Period) -> list[Triple]:
    years = ((DZ.startYear, period.first_year), (DZ.endYear, period.last_year))
    values: list[tuple[str, NamedNode | Literal]] = [
        (RDF.type, NamedNode(DZ.Period)),
        (RDF.type, NamedNode(DZ.Reign if period.is_reign else DZ.Dynasty)),
        (RDFS.label, Literal(period.names[0], language="zh-hant")),
        *((DZ.foldedText, Literal(name)) for name in dict.fromkeys(map(fold, period.names))),
        *((predicate, Literal(year)) for predicate, year in years if year is not None),
        *((DZ.withinPeriod, NamedNode(PERIOD[each.id])) for each in period.within),
    ]
    return [Triple(NamedNode(PERIOD[period.id]), NamedNode(predicate), value) for predicate, value in values]
