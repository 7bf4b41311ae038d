"""What can be known without an office: the areas of a direction, and the terms in an id."""

from functools import cache
from typing import TYPE_CHECKING

from gateway.api_values import Auction, Right
from gateway.client.errors import InvalidInput
from gateway.documents import codes
from gateway.market.time import DeliveryPeriod

if TYPE_CHECKING:
    from gateway.documents.sheets.known import Known

Route = str | tuple[str, str]


@cache
def shipped() -> "Known":
    """What the shipped rulebooks tell. They are loaded only when needed, as that takes a moment."""
    from gateway.config import rulebooks
    from gateway.documents.sheets.known import Known

    return Known(rulebooks.load(path)[0] for path in rulebooks.shipped().values())


def areas_of(route: Route, *, exactly: bool = False) -> tuple[str, str]:
    """The out area and the in area of a direction such as "AT-CH", or of a pair of area codes.

    A zone's first area stands for it, unless the area must be named `exactly`, as in a schedule.
    """
    if not isinstance(route, str):
        return route
    zones, known = route.upper().split("-"), shipped().areas
    if len(zones) != 2 or not all(zone in known for zone in zones):
        raise InvalidInput(
            f"The direction {route!r} is not known. Join two of {', '.join(sorted(known))} as in "
            "'AT-CH', or give the pair of area codes."
        )
    for zone in zones:
        if exactly and len(known[zone]) > 1:
            raise InvalidInput(
                f"{zone} has the areas {' and '.join(known[zone])}. Give the direction as the "
                "pair of area codes that you use."
            )
    return known[zones[0]][0], known[zones[1]][0]


def period_of(period: object) -> DeliveryPeriod:
    """A delivery period from a date, or from a text such as "2027-03"."""
    try:
        return DeliveryPeriod.parse(str(period))
    except ValueError as error:
        raise InvalidInput(f"{error}.") from None


def auction_named(
    name: str,
    *,
    direction: Route | None = None,
    period: str | None = None,
    minutes: int = 60,
    price_unit: str | None = None,
) -> Auction:
    """An auction's terms without an office.

    An id such as AT-CH-M-BASE-------270301-01 tells its direction and its period. `minutes` is the
    market time unit of a daily or intraday auction. `price_unit` is "MWH" or "MAW".
    """
    told = {} if direction and period else shipped().terms(name)
    direction = direction or told.get("direction")
    period = period or told.get("period")
    if not direction or not period:
        raise InvalidInput(f"The id {name} does not tell its direction and period. Give both.")
    delivery = period_of(period)
    out_area, in_area = areas_of(direction)
    return Auction(
        id=name,
        direction=direction if isinstance(direction, str) else " to ".join(direction),
        out_area=out_area,
        in_area=in_area,
        period=str(delivery),
        start=delivery.interval.start,
        end=delivery.interval.end,
        minutes=None if delivery.horizon.long_term else minutes,
        price_unit=price_unit or codes.UNIT.get(told.get("price_unit", "")),
    )


def route_of(right: Right) -> Route:
    """A right's direction for a schedule. In a zone of several areas, the sender must choose."""
    if any(len(shipped().areas.get(zone, ())) > 1 for zone in right.direction.split("-")):
        return right.direction
    return right.out_area, right.in_area
