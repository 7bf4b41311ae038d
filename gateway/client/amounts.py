"""Numbers, lists and time series as one exact value for each interval."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from decimal import Decimal, InvalidOperation
from itertools import pairwise
from typing import Any, Protocol, runtime_checkable

from gateway.client.errors import InvalidInput
from gateway.market.time import HOUR, MINUTE, Interval, show, starts

_UNITS = (60, 30, 15)
_FLOAT_NOISE = Decimal("1e-9")


@runtime_checkable
class TimeSeries(Protocol):
    """Values by the start of their interval: a pandas Series, or a dictionary."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


Number = int | float | str | Decimal
Amounts = Number | Iterable[Number] | TimeSeries


def exact(value: object, what: str) -> Decimal:
    """A number as its owner would print it: the float 0.1 + 0.2 is 0.3."""
    try:
        number = Decimal(str(value))
        if isinstance(value, float):
            number = number.quantize(_FLOAT_NOISE).normalize()
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite():
        raise InvalidInput(f"{what} is {value!r}, which is not a number.")
    return number


def is_single(amounts: Amounts) -> bool:
    """Whether it is one number, which holds for the whole time."""
    return isinstance(amounts, str) or not isinstance(amounts, Iterable | TimeSeries)


def by_interval(
    amounts: Amounts, span: Interval, what: str, minutes: int | None = None
) -> list[Decimal]:
    """The values of equal intervals that fill the span.

    With `minutes`, the intervals are that long, and a coarser value is repeated for each of them.
    """
    if is_single(amounts):
        count = len(starts(span, MINUTE * (minutes or 60)))
        return [exact(amounts, what)] * count
    if isinstance(amounts, TimeSeries):
        given = _in_time_order(amounts, span, what)
    else:
        assert isinstance(amounts, Iterable)
        given = list(amounts)
    step = _step_of_list(len(given), span, what)
    if minutes and step < MINUTE * minutes:
        raise InvalidInput(
            f"{what} has a value for every {step // MINUTE} minutes, but the auction's unit "
            f"is {minutes} minutes."
        )
    values = []
    for start, value in zip(starts(span, step), given, strict=True):
        number = exact(value, f"{what} from {_interval(start, step)}")
        values += [number] * (step // (MINUTE * minutes) if minutes else 1)
    return values


def span_of(series: TimeSeries, what: str) -> Interval:
    """The time from the first interval of a series to the end of its last."""
    times = sorted(_by_start(series, what))
    return Interval(times[0], times[-1] + _usual_step(times))


def _step_of_list(count: int, span: Interval, what: str) -> timedelta:
    """The length of the intervals, if so many of them fill the span."""
    length = (span.end - span.start) // MINUTE
    counts = {length // unit: unit for unit in _UNITS if length % unit == 0}
    if count not in counts:
        choices = " or ".join(f"{number} of {unit} minutes" for number, unit in counts.items())
        raise InvalidInput(
            f"{what} has {count} values, but {show(span.start)} to {show(span.end)} has "
            f"room for {choices}."
        )
    return MINUTE * counts[count]


def _in_time_order(series: TimeSeries, span: Interval, what: str) -> list[Any]:
    """The values of a series that has each interval of the span, and no other."""
    values = _by_start(series, what)
    times = sorted(values)
    step = _usual_step(times)
    if (span.end - span.start) % step:
        step = MINUTE * min(_UNITS)
    wanted = starts(span, step)
    for start in times:
        if not span.start <= start < span.end:
            raise InvalidInput(
                f"{what} has a value for {_interval(start, step)}, which lies outside "
                f"{show(span.start)} to {show(span.end)}."
            )
        if (start - span.start) % step:
            raise InvalidInput(
                f"{what} has a value at {show(start)}, where no interval of "
                f"{step // MINUTE} minutes starts."
            )
    for start in wanted:
        if start not in values:
            raise InvalidInput(
                f"{what} has no value for {_interval(start, step)}. Write 0 where there is nothing."
            )
    return [values[start] for start in wanted]


def _by_start(series: TimeSeries, what: str) -> dict[datetime, Any]:
    values: dict[datetime, Any] = {}
    for time, value in series.items():
        if not isinstance(time, datetime) or time != time:  # pandas' NaT differs from itself
            raise InvalidInput(
                f"{what} has the index {time!r}, which is no time. Index it by the start of each "
                "interval, or give a list."
            )
        if time.utcoffset() is None:
            raise InvalidInput(
                f"{what} has no time zone for the interval from {time:%Y-%m-%d %H:%M}. In pandas, "
                "use tz_localize('Europe/Berlin') or tz_localize('UTC')."
            )
        start = datetime.fromtimestamp(time.timestamp(), UTC)
        if start in values:
            raise InvalidInput(f"{what} has two values for the interval from {show(start)}.")
        values[start] = value
    if not values:
        raise InvalidInput(f"{what} has no values.")
    return values


def _usual_step(times: Sequence[datetime]) -> timedelta:
    """The unit that a series is meant to have, whatever gaps or stray times there are."""
    distances = Counter(later - earlier for earlier, later in pairwise(times))
    for distance, _ in distances.most_common():
        if distance in (MINUTE * unit for unit in _UNITS):
            return distance
    return HOUR


def _interval(start: datetime, step: timedelta) -> str:
    return f"{show(start)} to {show(start + step)}"
