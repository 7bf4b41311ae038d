"""What outages have missed."""

from sqlalchemy import Connection

from gateway.office.outages import missed
from gateway.office.views.lookup import Record
from gateway.store.auctions import PENDING
from gateway.store.outages import OUTAGES, Outage

_LAST_OUTAGES = 10


def latest(db: Connection, unnoted: Outage | None) -> Record:
    """The latest outages with their gates. `unnoted` is one that no run has ended yet."""
    found = OUTAGES.all(db, order=(OUTAGES.c.id.desc(),), limit=_LAST_OUTAGES)[::-1]
    if unnoted:
        found.append(unnoted)
    waiting = {auction.id: auction for auction, _ in missed.waiting(db)}
    touched = {each.id: each for outage in found for each in missed.closing_in(db, outage)}
    auctions = []
    for auction in (touched | waiting).values():
        state = "not yet run" if auction.stage in PENDING else auction.stage
        state = "waits" if auction.id in waiting else state
        auctions.append({"auction": auction.id, "gate": auction.closes, "state": state})
    gates = [gate for outage in found for gate in missed.nomination_gates_in(db, outage)]
    return {
        "outages": [{"since": each.since, "until": each.until} for each in found],
        "auctions": auctions,
        "nomination_gates": [
            {
                "due": gate.due,
                "border": gate.border,
                "event": gate.event,
                "subject": gate.subject,
                "state": "run" if gate.done else "not yet run",
            }
            for gate in gates
        ],
    }
