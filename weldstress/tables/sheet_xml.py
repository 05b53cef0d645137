"""What openpyxl's quick reader leaves out: merged cells, hidden rows and formulas."""

import io
import re
from dataclasses import dataclass, field
from xml.etree import ElementTree
from zipfile import ZipFile

_WORTH_READING = re.compile(rb'[<:]f[ >/]|hidden="(1|true)"|mergeCell')
_TOTAL = re.compile(
    r"(?:SUM|AVERAGE|MAX|MIN|COUNTA?|STDEV[.A-Z]*|SUBTOTAL)\((?:\d+,)?([A-Z]+)(\d+):\1(\d+)\)"
)


@dataclass
class SheetFacts:
    """Rows and columns count from 0."""

    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left to the end
    hidden: list[int] = field(default_factory=list)
    totals: set[int] = field(default_factory=set)  # rows that sum up the rows above
    # The address and the text of each formula without a stored value
    uncalculated: dict[tuple[int, int], tuple[str, str]] = field(default_factory=dict)


def sheet_facts(workbook: bytes, title: str) -> SheetFacts:
    from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter, range_boundaries

    facts = SheetFacts()
    xml, stale = _sheet_xml(workbook, title)
    if not _WORTH_READING.search(xml):
        return facts
    row, formulas, calculated = 0, {}, False
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}mergeCell"):
            left, top, right, bottom = (n - 1 for n in range_boundaries(element.attrib["ref"]))
            facts.merged.append((top, left, bottom, right))
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r", row + 1)), 0
        if element.get("hidden") in ("1", "true"):
            facts.hidden.append(row - 1)
        for cell in element:
            column = coordinate_to_tuple(cell.attrib["r"])[1] if cell.get("r") else column + 1
            if (formula := cell.findtext("{*}f")) is None:
                continue
            place, letter, value = (row - 1, column - 1), get_column_letter(column), _value(cell)
            formulas[place] = f"{letter}{row}", f"={formula}"
            calculated |= value not in (None, "0")
            if value is None:
                facts.uncalculated[place] = formulas[place]
            total = _TOTAL.fullmatch(formula.replace("$", "").upper())
            if total and total[1] == letter and int(total[2]) < int(total[3]) < row:
                facts.totals.add(row - 1)
        element.clear()
    if stale and not calculated:  # some libraries store 0 for every formula
        facts.uncalculated = formulas
    return facts


def _value(cell: ElementTree.Element) -> str | None:
    """Only a formula for text can give nothing."""
    return cell.findtext("{*}v") or ("" if cell.get("t") in ("str", "inlineStr") else None)


def _sheet_xml(workbook: bytes, title: str) -> tuple[bytes, bool]:
    """The sheet, and whether the workbook asks to be calculated when it is opened."""
    with ZipFile(io.BytesIO(workbook)) as archive:

        def links(part: str) -> list[tuple[ElementTree.Element, str]]:
            folder, slash, name = part.rpartition("/")
            found = ElementTree.fromstring(archive.read(f"{folder}{slash}_rels/{name}.rels"))
            targets = ((link, link.attrib["Target"]) for link in found)
            return [(link, t[1:] if t[0] == "/" else folder + slash + t) for link, t in targets]

        main = next(to for link, to in links("") if link.attrib["Type"].endswith("/officeDocument"))
        book = ElementTree.fromstring(archive.read(main))
        sheet = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == title)
        own = next(value for name, value in sheet.items() if name.endswith("}id"))
        part = next(to for link, to in links(main) if link.get("Id") == own)
        stale = any(c.get("fullCalcOnLoad") in ("1", "true") for c in book.iterfind("{*}calcPr"))
        return archive.read(part), stale
