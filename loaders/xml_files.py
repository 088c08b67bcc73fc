"""Records in XML: our own `<field name="…">`, or elements named like columns."""

from collections import Counter

from kb.core.errors import InputError
from loaders.json_files import NumberedRecords
from loaders.xml_parsing import Element, children, local_name, text_of


def records_by_profile(file: str, root: Element) -> dict[str | None, NumberedRecords]:
    """The records, under the profile that the file states for them, if it does."""
    found: dict[str | None, NumberedRecords] = {}
    for number, record in enumerate(_records(root), 1):
        stated = (holder.get("profile") for holder in (record, *record.iterancestors()))
        records = found.setdefault(next(filter(None, stated), None), [])
        if not children(record) and text_of(record):
            raise InputError(f"{file}, line {record.sourceline}: this record has text but no fields.")
        if values := _nested(record):
            records.append((number, values))
    return found


def _records(root: Element) -> list[Element]:
    if local_name(root) == "record":
        return [root]
    if named := [e for e in root.iter("{*}record") if next(e.iterancestors("{*}record"), None) is None]:
        return named
    inner = children(root)
    if not any(children(each) or each.attrib for each in inner):
        return [root] if inner else []
    counts = Counter(local_name(each) for each in inner if children(each) or each.attrib)
    name, count = counts.most_common(1)[0]
    if count < len(inner) / 2:
        return [root]
    is_wrapper = len(inner) == 1 and len({local_name(each) for each in children(inner[0])}) == 1
    if is_wrapper and all(map(children, children(inner[0]))):
        return _records(inner[0])
    return [each for each in inner if local_name(each) == name]


def _nested(holder: Element) -> dict[str, object]:
    found: dict[str, list[object]] = {}
    as_cells = set()
    for element in children(holder):
        name = element.get("name") if local_name(element) == "field" else None
        if name is None:
            as_cells.add(name := local_name(element))
        found.setdefault(name, []).append(_nested(element) if _is_group(element) else text_of(element))
    attributes = {name: value for name, value in holder.items() if name[0] != "{" and name != "profile"}
    if local_name(holder) == "field":
        attributes.pop("name", None)
    # A `<field>` is one value. Any other element, standing alone, is split like a cell.
    cells = {n: found[n][0] for n in as_cells if len(found[n]) == 1 and isinstance(found[n][0], str)}
    return {**attributes, **found, **cells}


def _is_group(element: Element) -> bool:
    """Whether it holds only elements. Elements mixed with text are markup, not fields."""
    inner = children(element)
    return bool(inner) and not any((text or "").strip() for text in (element.text, *(e.tail for e in inner)))
