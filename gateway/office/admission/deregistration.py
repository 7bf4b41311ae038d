"""A party leaves a border's auctions at its own wish."""

from gateway.errors import Refusal
from gateway.market.time import LAST_DAY, Interval, at
from gateway.office.admission import bars, standing_change
from gateway.office.admission.commands import Deregister
from gateway.office.common.step import Step
from gateway.office.parties.standing import standing_of
from gateway.store import rights
from gateway.store.auctions import AUCTIONS, BIDS, Stage
from gateway.store.parties import PARTIES, Standing


def deregister(step: Step, command: Deregister) -> None:
    """at-ch-2011 7.1: only without rights or debts."""
    party, books = standing_change.chosen_borders(
        step, command, "deregister", Standing.ADMITTED, Standing.APPLIED
    )
    ahead = Interval(step.at, at(LAST_DAY))
    for rules in books:
        held = [
            holding.right.cai
            for direction in rules.directions
            for holding in rights.holdings(step.db, direction, ahead)
            if holding.holder == party.eic and holding.mw
        ]
        closed = (AUCTIONS.c.direction.in_(rules.directions), AUCTIONS.c.closes <= step.at)
        awaited = AUCTIONS.all(step.db, *closed, stage=Stage.OPEN)
        if obstacles := [
            *(
                f"its bids in {a.id} bind it"
                for a in awaited
                if BIDS.first(step.db, auction=a.id, party=party.eic)
            ),
            *([f"it holds {', '.join(held)}"] if held else []),
            *filter(None, [bars.debts(step, party, rules)]),
        ]:
            raise Refusal(
                f"{party.eic} cannot deregister: {' and '.join(obstacles)} "
                f"({rules.cite(rules.parties.article)})."
            )
        text = f"You are deregistered from the auctions on {rules.border}, and may apply anew."
        standing_change.record(step, party, rules, Standing.DEREGISTERED, text, met=())
    if all(standing_of(step.db, party, b) is Standing.DEREGISTERED for b in step.rulebooks):
        PARTIES.change(step.db, party, admitted=False)
