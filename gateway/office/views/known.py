"""What an office knows for filling in a sheet."""

from datetime import date

from sqlalchemy import Connection

from gateway.config import rulebooks
from gateway.documents.sheets.known import Known
from gateway.market.time import Interval
from gateway.office.common.settings import settings_in_force
from gateway.office.common.step import product_of
from gateway.office.views.portfolio import to_nominate
from gateway.store.auctions import AUCTIONS


class KnownInOffice(Known):
    """The defaults of a sheet, taken from this office's auctions and rights."""

    def __init__(self, db: Connection) -> None:
        settings = settings_in_force(db)
        assert settings is not None, "an office's first step adopts its settings"
        super().__init__(map(rulebooks.from_text, settings.rulebooks))
        self._db = db
        self.settings = settings

    def terms(self, auction: str) -> dict[str, str]:
        """What a bid sheet for this auction may leave out."""
        found = AUCTIONS.first(self._db, id=auction)
        if found is None:
            return super().terms(auction) | {"receiver": self.settings.eic}
        return {
            "receiver": self.settings.eic,
            "direction": str(found.direction),
            "period": str(found.period),
            "price_unit": product_of(self._db, found).rules.bidding.price_per,
        } | ({} if found.mtu == 60 else {"resolution": f"PT{found.mtu}M"})

    def rights(self, party: str, day: date) -> list[dict[str, str]]:
        """A series for each right that the party nominates on this day."""
        series = {}
        for holding in to_nominate(self._db, party, Interval.of_day(day)):
            cai = holding.right.cai
            series[cai] = {"series": cai, "direction": str(holding.right.direction), "cai": cai}
        return list(series.values())
