"""Planning an auction, with what follows for due dates and other offers."""

from gateway.errors import Refusal
from gateway.market.time import Horizon
from gateway.office.auctions import offers, planning
from gateway.office.auctions.commands import CreateAuction
from gateway.office.common.step import Step
from gateway.office.settlement import invoicing
from gateway.store.auctions import AUCTIONS, Auction


def create(step: Step, command: CreateAuction) -> None:
    """The operator plans an auction. It takes the place of one that an NTC has planned."""
    auction = planning.drafted(step, command)
    planning.forget_automatic_twin(step, auction)
    if AUCTIONS.first(step.db, id=command.id):
        raise Refusal(f"The auction {command.id} already exists.")
    add(step, auction)
    offers.refresh_days(step, auction.direction.border, auction.period.interval)


def add(step: Step, draft: Auction) -> Auction:
    """Put a new auction into the timetable. An invoice may have to be paid before it opens."""
    planning.check_times(step, draft)
    auction = planning.add(step, draft)
    if auction.period.horizon is Horizon.MONTHLY:
        invoicing.bring_forward(step, auction)
    return auction
