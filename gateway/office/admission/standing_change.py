"""Changing a party's standing on a border, and what that does to its bids."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from gateway.errors import Refusal
from gateway.market.rulebook import Rulebook
from gateway.office.admission.commands import OnBorders
from gateway.office.admission.deadlines import AdmissionEvent
from gateway.office.auctions import bidding, specification
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.parties.standing import standing_of
from gateway.office.secondary import conditions
from gateway.store import deadlines
from gateway.store.parties import ADMISSIONS, Admission, Party, Standing, known


def chosen_borders(
    step: Step, command: OnBorders, verb: str, *standings: Standing
) -> tuple[Party, list[Rulebook]]:
    """The command's party, and the rulebooks under which the command holds.

    Those are the ones that it names, or else all under which the party has one of the `standings`.
    `verb` completes the refusal: "The party cannot ...".
    """
    party = known(step.db, command.eic)
    if party.tso:
        raise Refusal(f"{party.eic} is a TSO of this office and takes no part in auctions.")
    books = [step.rulebook_named(name) for name in dict.fromkeys(command.rulebooks)]
    found = {
        r.name: standing_of(step.db, party, r.border) for r in books or step.rulebooks.values()
    }
    unfit = {name: standing for name, standing in found.items() if standing not in standings}
    if unfit and (books or unfit == found):
        states = ", ".join(f"{standing} under {name}" for name, standing in unfit.items())
        raise Refusal(f"{party.eic} cannot {verb}: its standing is {states}.")
    return party, [step.rulebook_named(name) for name in found if name not in unfit]


def record(
    step: Step,
    party: Party,
    rules: Rulebook,
    standing: Standing,
    text: str,
    *,
    met: Sequence[str] | None = None,
    reason: str | None = None,
    until: datetime | None = None,
) -> None:
    """Store a new standing, tell the party, and open or close its way into the auctions."""
    before = ADMISSIONS.first(step.db, party=party.eic, border=rules.border)
    admission = Admission(
        party=party.eic,
        border=rules.border,
        standing=standing,
        since=step.at,
        met=before.met if before else (),
        reason=reason,
        until=until,
    )
    with conditions.followed(step, party.eic):
        ADMISSIONS.remove(step.db, admission)
        ADMISSIONS.add(step.db, admission if met is None else replace(admission, met=tuple(met)))
    deadlines.drop(step.db, rules.border, party.eic, AdmissionEvent.BAR_ENDS)
    if until:
        deadlines.put(step.db, until, rules.border, AdmissionEvent.BAR_ENDS, party.eic)
    text += f" The reason: {reason}" if reason else ""
    notify(step, party.eic, standing, rules.name, text)
    if standing is Standing.ADMITTED:
        specification.send_open(step, party.eic, rules)
    else:
        bidding.void_all(step, party.eic, rules)
