"""What a sheet may leave out, as far as rulebooks and an auction's id tell it."""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from gateway.market.rulebook import Rulebook
from gateway.market.standing_orders import DefaultName
from gateway.market.time import DeliveryPeriod, Horizon

# The id of several years, or of a custom run of days, does not tell where its period ends.
_JAO_ID = re.compile(r"([A-Z]+-[A-Z]+)-([YSQMWEDI])-.{10}-(\d\d)(\d\d)(\d\d)-\d+")


class Known:
    """`areas` has the area codes of each zone. `advice` ends errors that an office spares."""

    advice = ""

    def __init__(self, rulebooks: Iterable[Rulebook]) -> None:
        self.rulebooks, areas = list(rulebooks), defaultdict(list)
        for area in (area for rules in self.rulebooks for area in rules.areas):
            areas[area.zone].append(area.eic)
        self.areas = {zone: list(dict.fromkeys(codes)) for zone, codes in areas.items()}

    def terms(self, auction: str) -> dict[str, str]:
        """An id in JAO's style states the direction and the period.

        The name of a default bid states only the direction.
        """
        if default := DefaultName.parse(auction):
            return {"direction": default.direction}
        match = _JAO_ID.fullmatch(auction)
        if match is None:
            return {}
        horizon = next(each for each in Horizon if each.letter == match[2])
        try:
            period = DeliveryPeriod(
                horizon, date(2000 + int(match[3]), int(match[4]), int(match[5]))
            )
        except ValueError:
            return {}
        of_day = (r for r in self.rulebooks if r.holds_on(period.first_day))
        serving = (r for r in of_day if match[1] in map(str, r.directions))
        units = {rules.bidding.price_per for rules in serving}
        unit = {"price_unit": str(units.pop())} if len(units) == 1 else {}
        return {"direction": match[1], "period": str(period), **unit}

    def rights(self, party: str, day: date) -> list[dict[str, str]]:
        """A series for each right that the party may nominate; only an office knows any."""
        return []
