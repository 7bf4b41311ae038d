"""Transfers and resales."""

from sqlalchemy import Connection

from gateway.documents.messages import Series
from gateway.market.profile import Profile, plain
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.rights import documents
from gateway.office.views.lookup import Record, known_party
from gateway.store.rights import RIGHTS, Holding, Right
from gateway.store.trades import RESALES, TRANSFERS, Resale, State, Transfer


def transfers(db: Connection, eic: str | None) -> list[Record]:
    """All transfers, or those from and to one party."""
    party = known_party(db, eic).eic if eic else None
    return [
        {
            "id": each.id,
            "holder": each.holder,
            "beneficiary": each.beneficiary,
            "cai": each.cai,
            "series": each.series,
            "start": each.mw.span.start,
            "end": each.mw.span.end,
            "mwh": plain(each.mw.mwh),
            "noticed": each.noticed_at,
            "deadline": each.lapses_at,
            "state": each.state,
        }
        for each in TRANSFERS.all(db)
        if party in (None, each.holder, each.beneficiary)
    ]


def resales(db: Connection, eic: str | None) -> list[Record]:
    """All resales, or those of one party."""
    where = [RESALES.c.holder == known_party(db, eic).eic] if eic else []
    return [
        {
            "id": each.id,
            "holder": each.holder,
            "cai": each.cai,
            "series": each.series,
            "auction": each.auction,
            "day": each.day and each.day.isoformat(),
            "mwh": plain(each.mw.mwh),
            "deadline": each.deadline,
            "state": each.state,
        }
        for each in RESALES.all(db, *where)
    ]


def to_answer(db: Connection, eic: str) -> list[Transfer]:
    """The transfers that wait for this party to confirm or decline them."""
    return TRANSFERS.all(db, beneficiary=eic, state=State.PENDING)


def latest_transfers(db: Connection, eic: str, most: int) -> list[Transfer]:
    """The transfers from and to a party, the newest first."""
    involved = (TRANSFERS.c.holder == eic) | (TRANSFERS.c.beneficiary == eic)
    return TRANSFERS.all(db, involved, order=(TRANSFERS.c.id.desc(),), limit=most)


def latest_resales(db: Connection, eic: str, most: int) -> list[Resale]:
    """A party's resales, the newest first."""
    return RESALES.all(db, holder=eic, order=(RESALES.c.id.desc(),), limit=most)


def offered_to(db: Connection, eic: str, number: int) -> Transfer | None:
    """The transfer with this number, if this party is its beneficiary."""
    return TRANSFERS.first(db, id=number, beneficiary=eic)


def own_resale(db: Connection, eic: str, number: int) -> Resale | None:
    """The resale with this number, if it is this party's."""
    return RESALES.first(db, id=number, holder=eic)


def series_to_offer(step: Step, right: Right, holder: str, span: Interval, mw: int) -> Series:
    """The series that offers these MW of a right, in those hours of the span that it covers."""
    hours = step.product_of(step.auction(right.auction)).hours
    holding = Holding(right, holder, Profile.over([span], [mw]).where(hours))
    return documents.series_of(step, holding, span)


def series_to_answer(step: Step, transfer: Transfer) -> Series:
    """The series that states a transfer's MW, for its beneficiary's answer."""
    holding = Holding(RIGHTS.one(step.db, cai=transfer.cai), transfer.holder, transfer.mw)
    return documents.series_of(step, holding, transfer.span)
