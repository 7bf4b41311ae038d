"""Closing an auction at its gate: the result, rights, invoices and the publication."""

from datetime import date

from gateway.market.rulebook import Gate
from gateway.market.time import Horizon
from gateway.office.auctions import (
    guarantee,
    intraday,
    offers,
    publication,
    result_document,
    results,
)
from gateway.office.auctions.results import BidderResult
from gateway.office.common.step import Step
from gateway.office.rights import awards
from gateway.office.schedules import authorisations, gates, updates
from gateway.office.secondary import proceeds
from gateway.office.settlement import capacity_charges, reoffers, top_up
from gateway.office.workflows import auction_cancellation, resale
from gateway.store.auctions import AUCTIONS, Auction, Stage
from gateway.store.deadlines import Deadline


def close(step: Step, deadline: Deadline) -> None:
    """An auction's gate has come."""
    auction = AUCTIONS.one(step.db, id=deadline.subject)
    if auction.stage == Stage.PLANNED:
        auction_cancellation.call_off(step, auction, "No TSO sent the offered capacity.")
    elif auction.period.first_come:  # its requests were served as they came
        publication.publish(step, intraday.close(step, auction))
    else:
        _clear(step, auction)


def _clear(step: Step, auction: Auction) -> None:
    cleared = results.clear(step, auction)
    auction = cleared.auction
    direction = auction.direction
    period = auction.period

    days = period.interval.days()
    gates.schedule(step, direction.border, days)
    missed = []  # the gates of intraday rights are planned with the award, and take what is late
    if period.horizon is not Horizon.INTRADAY:
        missed = gates.days_missed(step, direction.border, days, Gate.of(period.horizon))
    for bidder in results.by_bidder(cleared):
        result_document.send(step, auction, bidder.bids, bidder.reasons, bidder.net)
        if bidder.billed:
            _award_and_charge(step, auction, bidder, missed)
    publication.publish(step, auction, cleared.bids)

    resale.hand_back_unsold(step, auction)
    proceeds.after_clearing(step, auction)
    reoffers.after_clearing(step, auction)
    offers.refresh_days(step, direction.border, period.interval)
    if period.horizon is Horizon.DAILY:
        authorisations.send(step, direction, period.first_day)
        updates.after_daily_auction(step, direction.border, period.first_day)


def _award_and_charge(
    step: Step, auction: Auction, winner: BidderResult, missed: list[date]
) -> None:
    """Give a winner its right and its invoice.

    `missed` are the days whose nomination gate closed before the auction did.
    """
    right = awards.award(step, auction, winner.party, winner.held, missed)
    if right.horizon is Horizon.INTRADAY:
        gates.schedule_hours(
            step, step.rules_on(auction.direction.border, auction.period.first_day), winner.held
        )
    if winner.net:
        invoice = capacity_charges.charge_capacity(step, auction, right, winner.billed, winner.net)
        if invoice:
            top_up.ask_for(step, invoice)
        guarantee.check_winner(step, winner.party, step.rules_of(auction), auction.direction)
    must_be_paid_first = step.rules_of(auction).payment.usable != "at-once"
    if not (winner.net and right.horizon.long_term and must_be_paid_first):
        awards.release(step, right)
