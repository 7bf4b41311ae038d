"""What must wait when a deadline fails.

A deadline *settles* some names, and a later deadline or document waits if it *needs* one of them.
No name spans two borders. Commands and TSOs' capacity documents never wait.

Nomination gates do not wait for auctions or transfers: the TSOs need their netted files, and a
right that comes too late for a gate only misses that day.
"""

from enum import StrEnum

from gateway.documents.messages import Document, Kind
from gateway.office.accounts.deadlines import AccountEvent
from gateway.office.auctions.deadlines import AuctionEvent
from gateway.office.common.step import Step
from gateway.office.schedules.deadlines import NOMINATION_GATES, DeliveryEvent
from gateway.office.secondary.deadlines import TradeEvent
from gateway.office.settlement.deadlines import SettlementEvent
from gateway.store.auctions import AUCTIONS
from gateway.store.deadlines import Deadline
from gateway.store.trades import TRANSFERS


def _flows(border: str, day: object) -> str:
    return f"the flows on {border} on {day}"


def _is_among(deadline: Deadline, events: type[StrEnum]) -> bool:
    return deadline.event in list(events)


def deadline_settles(step: Step, deadline: Deadline) -> set[str]:
    """What is unknown until this deadline has run."""
    if deadline.event in NOMINATION_GATES:
        return {_flows(deadline.border, deadline.subject.split()[0])}
    if deadline.event == AuctionEvent.AUCTION_OPENS:
        return {f"the opening of {deadline.subject}"}
    if deadline.event == TradeEvent.TRANSFER_LAPSES:
        transfer = TRANSFERS.first(step.db, id=int(deadline.subject))
        return {f"the transfers of {transfer.cai}"} if transfer else set()
    return _money(deadline)


def deadline_needs(step: Step, deadline: Deadline) -> set[str]:
    """What must be known before this deadline runs."""
    if _is_among(deadline, DeliveryEvent):
        return {_flows(deadline.border, deadline.subject.split()[0])}
    if _is_among(deadline, AuctionEvent):
        auction = AUCTIONS.first(step.db, id=deadline.subject)
        if auction and not auction.period.horizon.long_term:  # it sells what the flows leave
            return {_flows(deadline.border, auction.period.first_day)}
    return _money(deadline)


def _money(deadline: Deadline) -> set[str]:
    """A border's billing runs keep their order, and no default runs before its warning."""
    if _is_among(deadline, AccountEvent):
        return {f"the billing of {deadline.border}"}
    if _is_among(deadline, SettlementEvent):
        return {f"the debt of {deadline.subject} on {deadline.border}"}
    return set()


def document_needs(step: Step, document: Document) -> set[str]:
    """What must be known before this document is judged. It keeps its time of receipt."""
    needs = set()
    for series in document.series:
        if document.kind is Kind.BID:
            needs.add(f"the opening of {series.auction}")
        elif document.kind is Kind.RIGHTS:
            needs.add(f"the transfers of {series.cai}")
        elif document.kind is Kind.SCHEDULE and document.interval:
            route = step.route(series.out_area, series.in_area)
            if route:
                needs.add(_flows(route[0].border, document.interval.main_day))
    return needs


def document_shares(step: Step, document: Document) -> set[str]:
    """The names by which another trader's earlier file could change this document's verdict.

    Those are its rights, and the intraday capacity that goes to the first who asks. A sealed bid
    shares nothing, also in an intraday auction.
    """
    names = {series.cai for series in document.series if series.cai}
    for name in {series.auction for series in document.series if series.auction}:
        auction = AUCTIONS.first(step.db, id=name)
        if auction and auction.period.first_come:
            names.add(name)
    return names
