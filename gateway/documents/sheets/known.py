"""What a sheet may leave out, as far as rulebooks and an auction's id tell it."""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from gateway.market.rulebook import Rulebook

_JAO_ID = re.compile(r"([A-Z]+-[A-Z]+)-([YMDI])-.{10}-(\d\d)(\d\d)(\d\d)-\d+")


class Known:
    """`areas` has the area codes of each zone."""

    def __init__(self, rulebooks: Iterable[Rulebook]) -> None:
        self.rulebooks, areas = list(rulebooks), defaultdict(list)
        for area in (area for rules in self.rulebooks for area in rules.areas):
            areas[area.zone].append(area.eic)
        self.areas = {zone: list(dict.fromkeys(codes)) for zone, codes in areas.items()}

    def terms(self, auction: str) -> dict[str, str]:
        """An id in JAO's style states the direction and the period."""
        match = _JAO_ID.fullmatch(auction)
        if match is None:
            return {}
        parts = [f"20{match[3]}", match[4], match[5]][: {"Y": 1, "M": 2}.get(match[2], 3)]
        serving = (r for r in self.rulebooks if match[1] in map(str, r.directions))
        units = {rules.bidding.price_per for rules in serving}
        unit = {"price_unit": str(units.pop())} if len(units) == 1 else {}
        return {"direction": match[1], "period": "-".join(parts), **unit}

    def rights(self, party: str, day: date) -> list[dict[str, str]]:
        """A series for each right that the party may nominate; only an office knows any."""
        return []
