"""A step of the office: what every handler gets as its first argument."""

from datetime import date
from functools import cached_property

from sqlalchemy import Connection

from gateway.config import rulebooks
from gateway.engine import step as engine_step
from gateway.errors import Refusal
from gateway.market.product import Product
from gateway.market.rulebook import Direction, Rulebook, versions
from gateway.market.time import Interval, day_of
from gateway.office.common.settings import AdoptSettings, settings_in_force
from gateway.store import blobs
from gateway.store.auctions import AUCTIONS, Auction

_PRODUCTS: dict[object, Product] = {}
_MOST_PRODUCTS = 2000


def product_of(db: Connection, auction: Auction) -> Product:
    """What an auction sells, under the rulebook with which it opened. Products are cached."""
    sold = (auction.direction, auction.period, auction.product, auction.mtu, auction.reserve_price)
    key = (auction.rulebook, *sold)
    product = _PRODUCTS.get(key)
    if product is None:
        if len(_PRODUCTS) > _MOST_PRODUCTS:
            _PRODUCTS.clear()
        rules = rulebooks.from_text(blobs.get(db, auction.rulebook).decode())
        product = Product(rules, *sold)
        _PRODUCTS[key] = product
    return product


class Step(engine_step.Step):
    """The engine's step, with the settings and the rulebooks that are in force at it."""

    @cached_property
    def settings(self) -> AdoptSettings:
        """The settings in force."""
        settings = settings_in_force(self.db)
        assert settings is not None, "an office's first step adopts its settings"
        return settings

    @property
    def own_eic(self) -> str:
        return self.settings.eic

    @property
    def official_schemas(self) -> str | None:
        return self.settings.official_schemas

    @cached_property
    def versions(self) -> dict[str, list[Rulebook]]:
        """All versions of each border's rulebook, the earliest first."""
        return versions.by_border(map(rulebooks.from_text, self.settings.rulebooks))

    @cached_property
    def rulebooks(self) -> dict[str, Rulebook]:
        """Today's version of each border's rulebook.

        It serves for what has no delivery day, such as admission, and for what all versions share:
        areas, TSOs and the collector. For anything else, ask `rules_on` or `rules_of`.
        """
        return {border: self.rules_on(border, day_of(self.at)) for border in self.versions}

    def rules_on(self, border: str, day: date) -> Rulebook:
        """The version of a border's rulebook for a delivery day."""
        found = self._rules_by_day.get((border, day))
        if found is None:
            found = self._rules_by_day[border, day] = versions.on_day(self.versions[border], day)
        return found

    @cached_property
    def _rules_by_day(self) -> dict[tuple[str, date], Rulebook]:
        return {}

    def rules_over(self, border: str, span: Interval) -> list[tuple[Rulebook, Interval]]:
        """A time of delivery in parts, each with its version of the border's rulebook."""
        return versions.over(self.versions[border], span)

    def rules_ahead(self, border: str | None = None) -> list[Rulebook]:
        """Today's versions and the announced ones, of one border or of all. Pages offer by them."""
        today = day_of(self.at)
        borders = [border] if border else self.versions
        found = [rules for each in borders for rules in self.versions[each]]
        return [rules for rules in found if (rules.valid_until or today) >= today]

    def rules_for(self, direction: Direction, day: date | None = None) -> Rulebook:
        """A direction's rulebook for a delivery day or today. It refuses one not served here."""
        if direction.border not in self.rulebooks:
            served = ", ".join(
                str(d) for rules in self.rulebooks.values() for d in rules.directions
            )
            raise Refusal(f"This office serves {served}, not {direction}.")
        return self.rules_on(direction.border, day or day_of(self.at))

    def rulebook_named(self, name: str | None, day: date | None = None) -> Rulebook:
        """The version for a day or today, on the border that `--rulebook` names.

        Any version's name stands for its border. An office with one border needs no name.
        """
        books: dict[str, Rulebook] = {}
        for border, of_border in self.versions.items():
            wanted = self.rules_on(border, day or day_of(self.at))
            books |= {rules.name: wanted for rules in of_border}
        if name is None and len(self.rulebooks) == 1:
            return next(iter(books.values()))
        if name is None or name not in books:
            raise Refusal(
                f"Name one of this office's rulebooks with --rulebook: {', '.join(books)}."
            )
        return books[name]

    def rulebook_digest(self, border: str, day: date) -> str:
        """Store the text of the border's rulebook for a delivery day, and return its digest."""
        wanted = self.rules_on(border, day)
        text = next(text for text in self.settings.rulebooks if rulebooks.from_text(text) == wanted)
        return blobs.put(self.db, text.encode())

    def auction(self, name: str) -> Auction:
        """The auction of this id. It refuses an unknown one."""
        found = AUCTIONS.first(self.db, id=name)
        if found is None:
            raise Refusal(f"There is no auction {name}. See `gateway auction list`.")
        return found

    def product_of(self, auction: Auction) -> Product:
        """What the auction sells."""
        return product_of(self.db, auction)

    def rules_of(self, auction: Auction) -> Rulebook:
        """The rulebook as it stood when the auction opened."""
        return self.product_of(auction).rules

    def route(
        self, out_area: str | None, in_area: str | None, day: date | None = None
    ) -> tuple[Rulebook, Direction] | None:
        """The rulebook for a day or today, and the direction, of a flow that is served here."""
        for rules in self.rulebooks.values():
            direction = rules.direction(out_area, in_area)
            if direction:
                return self.rules_for(direction, day), direction
        return None

    def is_tso(self, eic: str) -> bool:
        return any(eic in rules.tsos for rules in self.rulebooks.values())
