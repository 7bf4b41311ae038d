"""The keys and tables at the top of a rulebook, and the zones, areas and TSOs that they imply."""

from collections.abc import Collection
from datetime import date
from functools import cached_property

from pydantic import Field

from gateway.market.rulebook.auctions import (
    Bidding,
    Clearing,
    Contest,
    Cover,
    DailyAuction,
    Intraday,
    Maintenance,
    Parties,
    Peak,
    Timetable,
)
from gateway.market.rulebook.payment import Payment
from gateway.market.rulebook.usage import Curtailment, Nomination, Resale, Transfer
from gateway.market.rulebook.values import Calendar, Direction, Eic, Section, Zone


class Area(Section):
    zone: Zone
    """The side of the border on which the area lies, in two capital letters such as `"AT"`.
    Directions such as `AT-CH` are made of these letters.
    """

    eic: Eic
    """The area's EIC, which documents name as their in area or out area."""

    tso: Eic
    """The EIC of the area's TSO. The TSO is a party of the office from the start."""

    tso_name: str
    """The TSO's name, as people see it."""


class RulebookSections(Section):
    """A rulebook whose sections are each valid. `Rulebook` also checks them against each other."""

    name: str = Field(pattern=r"^[a-z0-9][a-z0-9-]*$")
    """The file's name without `.toml`, in small letters, digits and hyphens. Messages cite the
    rulebook by this name.
    """

    title: str
    """The title of the rulebook's text."""

    edition: str | None = None
    """The edition of the shipped rulebook whose corrections this file has, such as `"0006"`.
    `gateway rulebook upgrade` reads and sets it, so leave it as it is. A rulebook of your own needs
    none.
    """

    valid_from: date | None = Field(default=None, ge=date(2000, 1, 1), le=date(2199, 12, 31))
    """The first delivery day of this version, such as `2028-01-01`. A border's earliest version has
    none. `gateway rulebook announce` sets it.
    """

    valid_until: date | None = Field(default=None, ge=date(1999, 12, 31), le=date(2199, 12, 31))
    """The last delivery day of this version: the day before the next version's `valid_from`. A
    border's latest version has none.
    """

    areas: tuple[Area, ...]
    """A control area and its TSO. A border has two zones, with one or more areas each. In auctions,
    a zone's first area stands for the whole zone. No two areas have the same `eic` or the same
    `tso`.
    """

    calendar: Calendar
    """The working days in which deadlines count: Monday to Friday, except holidays."""

    parties: Parties = Field(default_factory=lambda: Parties(article=""))
    """Who may take part, and who may nominate for whom. Without this table, admission has no
    requirements.
    """

    timetable: Timetable | None = None
    """The usual times of long-term auctions, and the notice that they need."""

    bidding: Bidding
    """What is sold, and which bids are valid."""

    peak: Peak | None = None
    """The peak hours. They run from `start` to `end` on this table's own working days: Monday to
    Friday, except holidays. All other hours are off-peak. The products `peak` and `off-peak` need
    this table.
    """

    maintenance: Maintenance = Field(
        default_factory=lambda: Maintenance(article="", billed="all-hours")
    )
    """How a right is billed that announced maintenance has reduced. Without this table, `billed` is
    `all-hours`.
    """

    daily: tuple[DailyAuction, ...] = ()
    """The daily auctions that the office creates by itself from the TSOs' NTC. If there is one
    entry, both directions must be covered. It needs `daily` in `bidding.horizons`, and `base` in
    `bidding.daily_products`.
    """

    intraday: Intraday | None = None
    """Intraday capacity, which goes first come, first served, or by auction. This table goes
    together with `intraday` in `bidding.horizons`.
    """

    cover: tuple[Cover, ...] = ()
    """The collateral that a bidder needs. An auction that no entry covers needs none."""

    clearing: Clearing
    """How an auction finds its winners and its price. Bids are served from the highest price down,
    and all winners pay the marginal price.
    """

    contest: tuple[Contest, ...] = ()
    """The time limits for a bidder's objection to a result. The result of an auction that no entry
    covers cannot be contested.
    """

    transfer: Transfer | None = None
    """With this table, a holder may transfer a long-term right to another participant."""

    resale: Resale | None = None
    """With this table, a holder may return a long-term right to a later auction, and earns
    that auction's price. Set `monthly`, `daily` or both.
    """

    nomination: Nomination
    """When schedules are due, and how they are checked and matched."""

    curtailment: Curtailment
    """In which order rights are cut, and what their holders get back."""

    payment: Payment
    """Who invoices, when invoices are due, and what follows if they are not paid."""

    @cached_property
    def zones(self) -> tuple[str, ...]:
        return tuple(sorted({area.zone for area in self.areas}))

    @cached_property
    def directions(self) -> tuple[Direction, Direction]:
        forward = Direction(*self.zones)
        return forward, forward.opposite

    @cached_property
    def border(self) -> str:
        return self.directions[0].border

    @cached_property
    def tsos(self) -> tuple[str, ...]:
        return tuple(area.tso for area in self.areas)

    def holds_on(self, day: date) -> bool:
        """Whether this version is the one for a delivery day."""
        return (self.valid_from or day) <= day <= (self.valid_until or day)

    def area(self, zone: str) -> Area:
        """The zone's first area, which stands for the whole zone."""
        return next(area for area in self.areas if area.zone == zone)

    def area_named(self, code: str | None) -> Area | None:
        return self._areas_by_code.get(code)

    @cached_property
    def _areas_by_code(self) -> dict[str | None, Area]:
        return {area.eic: area for area in reversed(self.areas)}

    @cached_property
    def _first_areas(self) -> dict[str, str]:
        return {area.zone: area.eic for area in reversed(self.areas)}

    def areas_of(self, direction: Direction, chosen: Collection[str] = ()) -> tuple[str, str]:
        """The codes of the out area and the in area: the chosen one of a zone, else its first."""
        codes = self._first_areas
        if chosen:
            codes = codes | {area.zone: area.eic for area in self.areas if area.eic in chosen}
        return codes[direction.source], codes[direction.sink]

    def tsos_of(self, areas: Collection[str], only: str | None = None) -> list[str]:
        """The TSOs on the two sides of these areas, or `only` one of them."""
        named = self.areas_of(self.directions[0], areas)
        return [area.tso for area in self.areas if area.eic in named and only in (None, area.tso)]

    def sides_of(self, tso: str | None) -> tuple[str, ...]:
        """The zones for which a schedule to this TSO counts; to the office, it counts for both."""
        return self._zones_of_tso.get(tso) or self.zones

    @cached_property
    def _zones_of_tso(self) -> dict[str | None, tuple[str, ...]]:
        return {tso: tuple(a.zone for a in self.areas if a.tso == tso) for tso in self.tsos}

    def direction(self, out_area: str | None, in_area: str | None) -> Direction | None:
        """The direction between two area codes, if they lie on the two sides of this border."""
        source, sink = self.area_named(out_area), self.area_named(in_area)
        if source and sink and source.zone != sink.zone:
            return Direction(source.zone, sink.zone)
        return None

    def collector(self, direction: Direction) -> Area:
        """The TSO that invoices this direction."""
        zone = self.payment.collecting_zone
        return self.area(direction.source if zone == "exporting" else zone)

    def cite(self, article: str) -> str:
        return f"{self.name}, {article}" if article else self.name
