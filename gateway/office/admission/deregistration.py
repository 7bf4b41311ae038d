"""A party leaves a border's auctions at its own wish."""

from gateway.errors import Refusal
from gateway.market.rulebook import Rulebook
from gateway.market.time import LAST_DAY, Interval, at
from gateway.office.admission import bars, standing_change
from gateway.office.admission.commands import Deregister
from gateway.office.common.step import Step
from gateway.office.parties.standing import standing_of
from gateway.office.secondary import conditions
from gateway.store import rights
from gateway.store.auctions import AUCTIONS, BIDS, Stage
from gateway.store.parties import PARTIES, Party, Standing


def deregister(step: Step, command: Deregister) -> None:
    """Let a party leave, if it has neither rights nor debts (at-ch-2011 7.1)."""
    party, books = standing_change.chosen_borders(
        step, command, "deregister", Standing.ADMITTED, Standing.APPLIED
    )
    for rules in books:
        obstacles = _obstacles(step, party, rules)
        if obstacles:
            raise Refusal(
                f"{party.eic} cannot deregister: {' and '.join(obstacles)} "
                f"({rules.cite(rules.parties.article)})."
            )
        text = f"You are deregistered from the auctions on {rules.border}, and may apply anew."
        standing_change.record(step, party, rules, Standing.DEREGISTERED, text, met=())
    if all(standing_of(step.db, party, b) is Standing.DEREGISTERED for b in step.rulebooks):
        with conditions.followed(step, party.eic):
            PARTIES.change(step.db, party, admitted=False)


def _obstacles(step: Step, party: Party, rules: Rulebook) -> list[str]:
    """What still binds the party to a border: bids past their gate, rights, and debts."""
    obstacles = []
    closed = (AUCTIONS.c.direction.in_(rules.directions), AUCTIONS.c.closes <= step.at)
    for auction in AUCTIONS.all(step.db, *closed, stage=Stage.OPEN):
        if BIDS.first(step.db, auction=auction.id, party=party.eic):
            obstacles.append(f"its bids in {auction.id} bind it")
    held = []
    for direction in rules.directions:
        for holding in rights.holdings(step.db, direction, Interval(step.at, at(LAST_DAY))):
            if holding.holder == party.eic and holding.mw:
                held.append(holding.right.cai)
    if held:
        obstacles.append(f"it holds {', '.join(held)}")
    if owed := bars.debts(step, party, rules):
        obstacles.append(owed)
    return obstacles
