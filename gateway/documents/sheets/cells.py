"""One cell's text as a number, a flag, a day or a time. What could mean two things is refused."""

import re
from datetime import date, time
from decimal import Decimal
from typing import Self

from gateway.market.time import YEARS, DeliveryPeriod, parse_instant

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
    r"(\d\d?):(\d\d)(:\d\d(?:\.\d+)?)? ?([AP]M)? ?(?:UHR)?(Z|[+-][01]\d(?::?[0-5]\d)?)?"
)


class Cell(str):
    """`mark` is the decimal mark that its sheet is known to use. With a `fault` it has no value."""

    place = ""
    mark: str | None = None
    fault: str | None = None

    def at(self, place: str, mark: str | None = None, fault: str | None = None) -> Self:
        self.place, self.mark, self.fault = place, mark, fault
        return self


class Problem(ValueError):
    """What is wrong with a cell."""

    def __init__(self, cell: str, text: str) -> None:
        self.place, self.text = cell.place if isinstance(cell, Cell) else "", text
        super().__init__(f"{text} ({self.place})" if self.place else text)


def number(column: str, cell: str) -> Decimal:
    text = _UNIT.sub("", cell).replace("\u2212", "-")
    if grouped := _GROUPED.fullmatch(text):
        whole, separator, fraction = grouped.groups("")
        if fraction or separator not in ".," or whole.count(separator) > 1:
            text = text if separator in fraction else whole.replace(separator, "") + fraction
        elif separator != (cell.mark if isinstance(cell, Cell) else None):
            raise Problem(
                cell,
                f"{column} is {cell}, which could be thousands or decimals; write "
                f"{whole.replace(separator, '')} or {whole}0",
            )
    if not re.fullmatch(r"[+-]?[0-9]{1,12}([.,][0-9]{1,12})?([Ee][+-]?0?[0-9])?", text):
        raise Problem(cell, f"{column} is {cell!r}, but must be a number such as 30 or 4.10")
    return Decimal(text.replace(",", "."))


def marked(cell: str, mark: str | None) -> Cell:
    return Cell(cell).at(cell.place if isinstance(cell, Cell) else "", mark)


def money(column: str, cell: str) -> Decimal:
    """It has no third decimal, so 1.250 is never taken for one and a quarter."""
    return number(column, marked(cell, None))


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


def _dates(text: str) -> set[date]:
    """Every day that the text could mean."""
    numbers, months = _parts(text.lower())
    if re.fullmatch(r"[0-9]{8}", text):
        numbers = [text[:4], text[4:6], text[6:]]
    orders = []
    if len(numbers) == 2 and len(months) == 1:
        first, last = numbers if len(numbers[0]) < 4 else numbers[::-1]
        orders = [(last, str(months[0]), first)]
    elif len(numbers) == 3 and not months:
        a, b, c = numbers
        orders = [(a, b, c)] if len(a) == 4 else [(c, b, a)]
        if len(a) < 4 and "." not in text:
            orders += [(c, a, b), *([(a, b, c)] if len(c) < 4 and "-" in text else [])]
    found = set()
    for year, month, day_of_month in orders:
        try:
            found.add(date(int(year) + 2000 * (len(year) == 2), int(month), int(day_of_month)))
        except (ValueError, OverflowError):
            continue
    return {each for each in found if each.year in YEARS}


def day(column: str, cell: str, text: str | None = None) -> date:
    """`text` is the part of the cell to read, if not all of it."""
    found = sorted(_dates(cell[:60] if text is None else text[:60]))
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


def day_and_clock(column: str, cell: str) -> tuple[date | None, time | None, str]:
    """Either may be absent. The last is the offset from UTC, if one is written."""
    found = _CLOCK.search(cell.upper())
    if found is None or found.end() < len(cell):
        return day(column, cell), None, ""
    hour, minute, seconds, half, offset = found.groups("")
    before = re.sub(r"(?<=\d)[Tt]$", "", cell[: found.start()]).strip(" ,")
    hours = int(hour) % 12 + 12 * (half == "PM") if half and int(hour) <= 12 else int(hour)
    try:
        clock = time.fromisoformat(f"{hours:02}:{minute}{seconds}")
    except ValueError:
        raise Problem(cell, f"{column} is {cell!r}, but a time must be like 12:00") from None
    return day(column, cell, before) if before else None, clock, offset


def instant(column: str, cell: str) -> str:
    """In ISO 8601, or a day alone."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d[T ]\d\d(\d\d){0,2}(Z|[+-][\d:]+)?", cell):
        return parse_instant(cell).isoformat()
    on, clock, offset = day_and_clock(column, cell)
    if on is None:
        raise Problem(cell, f"{column} is {cell!r}, but must be like 2027-02-08 12:00")
    try:
        return str(on) if clock is None else parse_instant(f"{on}T{clock}{offset}").isoformat()
    except ValueError as error:
        raise Problem(cell, str(error)) from None
