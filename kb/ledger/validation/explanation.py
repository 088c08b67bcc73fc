"""Turn a validator's result, which uses IRIs, into a finding, which uses column names and typed values."""

from kb.core.findings import Finding, Severity
from kb.core.phrases import Phrase
from kb.core.terms import DZ, local_name
from kb.ledger.ledger import Ledger
from kb.ledger.validation.default_messages import default_message
from kb.ledger.validation.results import ValidationResult
from kb.model.profiles.columns import Column
from kb.model.profiles.fields import Field, FieldKind
from kb.model.profiles.model import Model
from kb.model.records.labels import chain_of, code_or_text
from kb.model.records.rdf import LEDGER_BASE, ref_of
from kb.model.records.record import Node, Record, Ref
from kb.values.dates import read_date, read_dates_in


def explain(result: ValidationResult, record: Record, ledger: Ledger, model: Model) -> Finding:
    """Return the finding for a result whose focus node is this record or a part of it."""
    trail, node, holder = _follow(result.focus, record, model)
    fields = trail[-1][0].fields if trail else model.profiles[record.ref.profile].fields
    values: list[Node] = [node] if trail and trail[-1][0].kind is not FieldKind.GROUP else []
    if own := next((field for field in fields if field.path == result.path), None):
        trail.append((own, None))
        values = [] if own.kind is FieldKind.GROUP else list(node.all(own.path))
    if result.value is not None and result.value != result.focus and (own or not values):
        inside, found, _ = _follow(result.value, record, model)
        if inside:
            trail, values = trail if own else inside, [found]
        else:
            values = [value for value in values if _is_reported(value, result.value)] or values
    field = trail[-1][0] if trail else None
    message = result.message or _date_advice(result, node, holder) or default_message(result, field, model)
    return Finding(
        Severity.VIOLATION if result.is_violation else Severity.WARNING,
        message,
        profile=record.ref.profile,
        key=record.ref.key,
        field=Column(*zip(*trail, strict=True)).name if trail else None,
        value="、".join(_display_text(value, ledger, model) for value in values)
        or _reported_value(result, model),
        rule=result.shape,
    )


def about_neighbour(finding: Finding, ref: Ref) -> Finding:
    """Reword a finding about another record as a finding about `ref`, whose change caused it."""
    where = f"{finding.profile}/{finding.key}"
    en, zh = (f", {finding.field.both}", f"的{finding.field.zh}") if finding.field else ("", "")
    message = Phrase(
        f"This would break a rule for {where}{en}: {finding.message.en}",
        f"這會使 {where} {zh}違反規則：{finding.message.zh}",
    )
    return Finding(finding.severity, message, profile=ref.profile, key=ref.key, rule=finding.rule)


def _follow(iri: str, record: Record, model: Model) -> tuple[list[tuple[Field, int | None]], Node, Node]:
    """Return the fields that lead to a part of this record, the part, and its parent node."""
    trail: list[tuple[Field, int | None]] = []
    fields = model.profiles[record.ref.profile].fields
    node = holder = record.root
    own, _, fragment = iri.partition("#")
    for step in fragment.split("/") if fragment and own == LEDGER_BASE + record.ref.path else ():
        name, _, number = step.rpartition("-")
        predicate = next((each for each in node.statements if local_name(each) == name), None)
        if predicate is None or not number.isdecimal() or int(number) > len(node.all(predicate)):
            break
        holder, node = node, node.all(predicate)[int(number) - 1]
        if field := next((each for each in fields if each.path == predicate), None):
            trail.append((field, int(number) if field.kind is FieldKind.GROUP else None))
        fields = field.fields if field else ()
    return trail, node, holder


def _is_reported(value: Node, reported: str) -> bool:
    return reported == (LEDGER_BASE + value.ref.path if value.ref else value.value)


def _display_text(value: Node, ledger: Ledger, model: Model) -> str:
    if value.ref and model.is_authority(value.ref.profile):
        return (
            value.get(DZ.asWritten) or "".join(chain_of(value.ref, model, ledger.record)[-1:]) or value.value
        )
    return code_or_text(value, model)


def _reported_value(result: ValidationResult, model: Model) -> str | None:
    """Return the reported value as text, for when it is not one of the field's own values."""
    if result.value is None or result.value.partition("#")[0] == result.focus.partition("#")[0]:
        return None
    if ref := ref_of(result.value, LEDGER_BASE):
        return ref.key
    return model.codes[result.value].label.zh if result.value in model.codes else result.value


def _date_advice(result: ValidationResult, date: Node, holder: Node) -> Phrase | None:
    if result.path != DZ.dateFinding:
        return None
    readings = read_dates_in(holder.value) if holder.term else [read_date(date.value)]
    return next((reading.advice for reading in readings if reading.text == date.value), None)
