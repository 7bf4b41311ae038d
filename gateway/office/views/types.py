"""The types that views take and return, so that a page can name them without the store."""

from sqlalchemy import Connection

from gateway.office.curtailment.corrected_cause import Correction
from gateway.office.curtailment.order import Loss
from gateway.office.curtailment.revocation import Undone
from gateway.store.auctions import Auction, PlacedBid, Stage
from gateway.store.deadlines import Deadline
from gateway.store.logins import Application, Session, User
from gateway.store.messages import Message, Verdict
from gateway.store.outbox import Outgoing
from gateway.store.rights import Right
from gateway.store.schedules import Nomination
from gateway.store.standing_orders import DefaultBid
from gateway.store.trades import State, Transfer

__all__ = [
    "Application",
    "Auction",
    "Connection",
    "Correction",
    "Deadline",
    "DefaultBid",
    "Loss",
    "Message",
    "Nomination",
    "Outgoing",
    "PlacedBid",
    "Right",
    "Session",
    "Stage",
    "State",
    "Transfer",
    "Undone",
    "User",
    "Verdict",
]
