"""One cell's text as a number, a flag, a day or a time. What could mean two things is refused."""

import re
from datetime import date, datetime, time
from decimal import Decimal
from typing import Self

from gateway.documents.sheets.units import Measure, Unit
from gateway.market.profile import plain
from gateway.market.time import MARKET, YEARS, DeliveryPeriod, parse_instant

_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "ano"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nein", "falsch", "non", "faux", "ne"), False),
}
# English, German and French
_MONTHS = (
    "january januar jänner janvier",
    "february februar février",
    "march märz mrz maerz mars",
    "april avril",
    "may mai",
    "june juni juin",
    "july juli juillet",
    "august août",
    "september septembre",
    "october oktober octobre",
    "november novembre",
    "december dezember décembre",
)
_WEEKDAY = (
    r"\w+(day|tag|di)\b|mittwoch|dimanche|(mo|di|mi|do|fr|sa|so|mon|tue|wed|thu|fri|sat|sun)\b"
)
_UNIT = re.compile(r"^(?:€|EUR) ?| ?(?:€|EUR|MW)$|(?<=[0-9])[.,][-\u2013]$", re.IGNORECASE)
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([.,'\u2019 ])[0-9]{3}(?:\2[0-9]{3})*)([.,][0-9]+)?")
_QUARTER_WEEK_OR_SPAN = re.compile(r"[0-9]{4}(-[QW]|(-[^/]*)? */ *[0-9]{4})", re.IGNORECASE)
_CLOCK = re.compile(
    r"(\d\d?)([AB]?)[:H](\d\d)(:\d\d(?:\.\d+)?)? ?([AP]M)? ?(?:UHR)? ?"
    r"\(?(?:(?:UTC|GMT)(?=[+-]))?(Z|UTC|GMT|CES?T|MES?Z|[+-][01]\d(?::?[0-5]\d)?)?\)?"
)
_SUMMER, _WINTER = ("CEST", "MESZ", "A"), ("CET", "MEZ", "B")


class Cell(str):
    """A cell's text, with what its sheet says of it. With a `fault` it has no value.

    `mark` is known to mark decimals, and `thousands` to group them. `order` is that of a date's
    parts, such as "dmy". `digits` is the text without a unit of its own. A cell that `is_number`
    was stored as one by a workbook.
    """

    place = ""
    mark: str | None = None
    thousands: str | None = None
    order: str | None = None
    unit: Unit | None = None
    digits = ""
    is_number = False
    fault: str | None = None

    def at(self, place: str, mark: str | None = None, fault: str | None = None) -> Self:
        self.place, self.mark, self.fault = place, mark, fault
        return self

    def part(self, text: str) -> "Cell":
        """Another text in this cell's place, of which the sheet says the same."""
        other = Cell(text)
        vars(other).update(vars(self))
        return other


class Problem(ValueError):
    """What is wrong with a cell."""

    def __init__(self, cell: str, text: str) -> None:
        self.place, self.text = cell.place if isinstance(cell, Cell) else "", text
        super().__init__(f"{text} ({self.place})" if self.place else text)


def _as_cell(text: str) -> Cell:
    return text if isinstance(text, Cell) else Cell(text)


def _bare(cell: Cell) -> str:
    return _UNIT.sub("", cell.digits or cell).replace("\u2212", "-")


def mark_shown(cell: Cell) -> str | None:
    """The decimal mark that a number gives away, if it can be read in only one way."""
    text = _bare(cell)
    if grouped := _GROUPED.fullmatch(text):
        whole, separator, fraction = grouped.groups("")
        if fraction:
            return None if separator in fraction else fraction[0]
        return {".": ",", ",": "."}.get(separator) if whole.count(separator) > 1 else None
    found = re.fullmatch(r"[+-]?[0-9]+([.,])[0-9]+", text)
    return found[1] if found else None


def number(column: str, cell: str, hours: Decimal | None = None) -> Decimal:
    """In MW or EUR, whatever the cell's unit. Energy needs the `hours` that its row lasts."""
    cell = _as_cell(cell)
    text = _bare(cell)
    if grouped := _GROUPED.fullmatch(text):
        whole, separator, fraction = grouped.groups("")
        groups = separator not in ".," or separator == cell.thousands
        if fraction or groups or whole.count(separator) > 1:
            text = text if separator in fraction else whole.replace(separator, "") + fraction
        elif separator != cell.mark:
            raise Problem(
                cell,
                f"{column} is {cell}, which could be thousands or decimals; write "
                f"{whole.replace(separator, '')} or {whole}0",
            )
    if not re.fullmatch(r"[+-]?[0-9]{1,12}([.,][0-9]{1,12})?([Ee][+-]?0?[0-9])?", text):
        raise Problem(cell, f"{column} is {cell!r}, but must be a number such as 30 or 4.10")
    value = Decimal(text.replace(",", "."))
    if cell.unit and cell.unit.measure is Measure.ENERGY:
        if hours is None or hours > 1:
            raise Problem(cell, f"{cell} is energy, and its row is not for one hour; state MW")
        return Decimal(plain(value * cell.unit.factor / hours))
    if cell.unit and cell.unit.factor != 1:
        return Decimal(plain(value * cell.unit.factor))
    return value


def marked(cell: str, mark: str | None) -> Cell:
    other = _as_cell(cell).part(cell)
    other.mark = mark
    return other


def money(column: str, cell: str) -> Decimal:
    """A euro has no third decimal, so 1.250 is never taken for one and a quarter."""
    cell = _as_cell(cell)
    is_larger = cell.unit and cell.unit.factor > 1 and (cell.thousands or cell.is_number)
    return number(column, cell if is_larger else marked(cell, None))


def amount(column: str, cell: str, places: int) -> Decimal:
    """A number from 0, with at most so many decimals."""
    value = money(column, cell)
    if value < 0 or value != round(value, places):
        form = f"have at most {places} decimals" if places else "be whole"
        raise Problem(cell, f"{column} is {cell}, but must {form} and not be negative")
    return round(value, places)


def whole(column: str, cell: str, last: int) -> int:
    value = number(column, cell)
    if value != int(value) or not 1 <= value <= last:
        raise Problem(cell, f"{column} is {cell}, but must be from 1 to {last}")
    return int(value)


def flag(column: str, cell: str) -> bool | None:
    if cell and cell.lower() not in _FLAGS:
        raise Problem(cell, f"{column} is {cell!r}, but must be yes or no")
    return _FLAGS.get(cell.lower())


def _month(word: str) -> int:
    found = [
        n for n, names in enumerate(_MONTHS, 1) if any(x.startswith(word) for x in names.split())
    ]
    return found[0] if len(found) == 1 and len(word) >= 3 else 0


def _parts(text: str) -> tuple[list[str], list[int]]:
    """A date's numbers, and the months that it names. A weekday in front is passed over."""
    words = re.findall(
        r"[^\W\d_]+", re.sub(rf"^([^\W\d]+\.?,|{_WEEKDAY})|(?<=\d)(st|nd|rd|th|er)\b", "", text)
    )
    return re.findall("[0-9]+", text), [_month(word) for word in words]


def _dates(text: str) -> dict[str, date]:
    """Every day that the text could mean, by the order of its parts. A sure form has none."""
    numbers, months = _parts(text.lower())
    if re.fullmatch(r"[0-9]{8}", text):
        numbers = [text[:4], text[4:6], text[6:]]
    orders = {}
    if len(numbers) == 2 and len(months) == 1:
        first, last = numbers if len(numbers[0]) < 4 else numbers[::-1]
        orders = {"": (last, str(months[0]), first)}
    elif len(numbers) == 3 and not months:
        a, b, c = numbers
        orders = {"": (a, b, c) if len(a) == 4 else (c, b, a)}
        if len(a) < 4 and "." not in text:
            orders = {"dmy": (c, b, a), "mdy": (c, a, b)}
            if len(c) < 4 and "-" in text:
                orders["ymd"] = (a, b, c)
    found = {}
    for order, (year, month, day_of_month) in orders.items():
        try:
            found[order] = date(int(year) + 2000 * (len(year) == 2), int(month), int(day_of_month))
        except (ValueError, OverflowError):
            continue
    return {order: each for order, each in found.items() if each.year in YEARS}


def orders_shown(cell: str) -> set[str]:
    """The orders in which a date such as 14/12/2026 can be read. Other forms show none."""
    found = re.search(r"(?<![\d/-])\d\d?([/-])\d\d?\1\d{2,4}", cell[:60])
    return set(_dates(found[0])) if found else set()


def day(column: str, cell: str, text: str | None = None) -> date:
    """`text` is the part of the cell to read, if not all of it."""
    readings, order = _dates(cell[:60] if text is None else text[:60]), _as_cell(cell).order
    found = [readings[order]] if order and order in readings else sorted({*readings.values()})
    if len(found) > 1:
        choices = " or ".join(map(str, found))
        raise Problem(cell, f"{column} is {cell}, which could mean two days; write {choices}")
    if not found:
        raise Problem(cell, f"{column} is {cell!r}, but must be like 2027-02-08 or 08.02.2027")
    return found[0]


def period(column: str, cell: str) -> DeliveryPeriod:
    if _QUARTER_WEEK_OR_SPAN.match(cell):
        try:
            return DeliveryPeriod.parse(re.sub(" */ *", "/", cell[:80]))
        except ValueError as error:
            raise Problem(cell, f"{column}: {error}") from None
    if quarter := re.fullmatch(r"Q([1-4])[ /-]?([0-9]{4})|([0-9]{4}) ?Q([1-4])", cell.upper()):
        return period(column, f"{quarter[2] or quarter[3]}-Q{quarter[1] or quarter[4]}")
    numbers, months = _parts(cell[:60].lower())
    years = [each for each in numbers if len(each) == 4]
    others = [*(each for each in numbers if len(each) != 4), *map(str, months)]
    if len(years) != 1 or len(others) > 1:
        return DeliveryPeriod.parse(str(day(column, cell, cell.removesuffix(" 00:00"))))
    try:
        return DeliveryPeriod.parse("-".join([years[0], *(each.zfill(2) for each in others)]))
    except ValueError:
        raise Problem(
            cell, f"{column} is {cell!r}, but must be like 2027, 2027-03 or 2027-03-10"
        ) from None


def day_and_clock(
    column: str, cell: str, usual_day: date | None = None
) -> tuple[date | None, time | None, str]:
    """Either may be absent. The last is the offset from UTC, if the cell or its column has one."""
    unit = _as_cell(cell).unit
    zone = unit.detail if unit else ""
    found = _CLOCK.search(cell.upper())
    if found is None or found.end() < len(cell):
        return day(column, cell), None, zone
    hour, turn, minute, seconds, half, offset = found.groups("")
    before = re.sub(r"(?<=\d)[Tt]$", "", cell[: found.start()]).strip(" ,")
    hours = int(hour) % 12 + 12 * (half == "PM") if half and int(hour) <= 12 else int(hour)
    try:
        clock = time.fromisoformat(f"{hours:02}:{minute}{seconds}")
    except ValueError:
        raise Problem(cell, f"{column} is {cell!r}, but a time must be like 12:00") from None
    on = day(column, cell, before) if before else None
    if (offset or turn) in (*_SUMMER, *_WINTER):
        return on, clock, _offset_if_twice(on or usual_day, clock, (offset or turn) in _WINTER)
    return on, clock, "Z" if offset in ("UTC", "GMT") else offset or zone


def _offset_if_twice(on: date | None, clock: time, is_winter: bool) -> str:
    """People write CET all year, so it only tells apart the two hours that share their time."""
    if on is None:
        return ""
    first = datetime.combine(on, clock, MARKET)
    if not (first.dst() and not first.replace(fold=1).dst()):
        return ""
    return "+01:00" if is_winter else "+02:00"


def instant(column: str, cell: str) -> str:
    """In ISO 8601, or a day alone."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d[T ]\d\d(\d\d){0,2}(Z|[+-][\d:]+)?", cell):
        unit = _as_cell(cell).unit
        return parse_instant(
            cell + (unit.detail if unit and cell[11:].isdigit() else "")
        ).isoformat()
    on, clock, offset = day_and_clock(column, cell)
    if on is None:
        raise Problem(cell, f"{column} is {cell!r}, but must be like 2027-02-08 12:00")
    try:
        if clock is None and not offset:
            return str(on)
        return parse_instant(f"{on}T{clock or time.min}{offset}").isoformat()
    except ValueError as error:
        raise Problem(cell, str(error)) from None
