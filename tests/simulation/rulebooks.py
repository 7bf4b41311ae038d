"""What the simulation knows of each rulebook. It is stated here, apart from the office's files."""

from dataclasses import dataclass, field
from datetime import time

from tests.support import files

FORCE_MAJEURE, SECURITY, EMERGENCY = "A97", "A98", "B26"
CAUSES = {FORCE_MAJEURE: "force-majeure", SECURITY: "security", EMERGENCY: "emergency"}
DAILY_GATE = time(14, 30)  # the last one on the day before delivery


@dataclass(frozen=True)
class Rules:
    name: str
    zones: tuple[str, str]
    matching: str  # what stands where the two sides' schedules differ
    compensation: dict[str, int] = field(default_factory=dict)  # percent of the price, by cause
    long_term_gate: time = time(8, 0)
    yearly: bool = True
    price_per_mw: bool = False  # for the whole period; otherwise the price is per MWh
    bid_percent: int = 100  # of the offer, for one long-term bid
    usable_once_paid: bool = True
    barred_parties_nominate: bool = True  # most texts bar a party from the auctions alone
    instalments: bool = False
    default_takes_right: bool = True
    default_takes_all_in: str | None = None  # a direction
    default_on_order: bool = False
    transfers: bool = True
    resale_monthly: bool = False
    resale_daily: bool = False
    overrun_makes_zero: bool = False
    pays_unnominated: bool = False
    firm_once_reserved: bool = False
    outage_cancels_daily: bool = False
    cancellation_returns_resales: bool = True
    short_products: bool = False  # quarters, weeks and weekends
    standing_orders: bool = False
    slot_minutes: int = 60  # of daily auctions and schedules

    @property
    def border(self):
        return "-".join(sorted(self.zones))

    @property
    def directions(self):
        return ["-".join(self.zones), "-".join(reversed(self.zones))]

    @property
    def tsos(self):
        return [files.TSOS[zone] for zone in self.zones]


_ALL = [
    Rules(
        "at-ch-2011",
        ("AT", "CH"),
        matching="first-side",
        compensation={SECURITY: 100, EMERGENCY: 100},
        resale_monthly=True,
        resale_daily=True,
    ),
    Rules(
        "at-si-2010",
        ("AT", "SI"),
        matching="lower",
        compensation={SECURITY: 100, EMERGENCY: 100},
        instalments=True,
        default_takes_all_in="AT-SI",
        outage_cancels_daily=True,
        cancellation_returns_resales=False,
        resale_monthly=True,
        resale_daily=True,
    ),
    Rules(
        "fr-de",
        ("DE", "FR"),
        matching="lower-or-alone",
        compensation={SECURITY: 110, EMERGENCY: 110},
        long_term_gate=time(8, 30),
        price_per_mw=True,
        bid_percent=7,
        usable_once_paid=False,
        barred_parties_nominate=False,
        default_on_order=True,
        transfers=False,
        overrun_makes_zero=True,
        firm_once_reserved=True,
    ),
    Rules("cz-sk-2005", ("SK", "CZ"), matching="identical", yearly=False, price_per_mw=True),
    Rules(
        "at-ch-har",
        ("CH", "AT"),
        matching="lower",
        compensation={SECURITY: 100, EMERGENCY: 100, FORCE_MAJEURE: 100},
        usable_once_paid=False,
        instalments=True,
        default_takes_right=False,
        resale_monthly=True,
        pays_unnominated=True,
    ),
    Rules(
        "cable-example",
        ("GB", "NL"),
        matching="lower",
        compensation={SECURITY: 100, EMERGENCY: 100, FORCE_MAJEURE: 100},
        usable_once_paid=False,
        default_takes_right=False,
        resale_monthly=True,
        resale_daily=True,
        pays_unnominated=True,
        short_products=True,
        standing_orders=True,
        slot_minutes=15,
    ),
]
RULEBOOKS = {rules.name: rules for rules in _ALL}
