"""The confirmation of registration that a party may ask for (cz-sk-2005 1 and 6)."""

from gateway.errors import Refusal
from gateway.market.rulebook import Rulebook
from gateway.market.time import DAY, LAST_DAY, day_of
from gateway.office.admission import standing_change
from gateway.office.admission.commands import ConfirmRegistration
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.parties import requirements
from gateway.office.parties.standing import arrangements, is_balance_group
from gateway.store.parties import Party, Standing


def confirm(step: Step, command: ConfirmRegistration) -> list[str]:
    """Send an admitted party a confirmation for each border. Returns their texts."""
    party, books = standing_change.chosen_borders(
        step, command, "be confirmed as registered", Standing.ADMITTED
    )
    texts = []
    for rules in books:
        if problem := requirements.lacking(step, party, rules):
            raise Refusal(f"{problem} Its registration cannot be confirmed.")
        sides = " ".join(_access(step, party, rules, zone) for zone in rules.zones)
        text = (
            f"The auction office confirms that on {day_of(step.at)} {party.name} ({party.eic}) is "
            f"registered for the auctions on {rules.border} under {rules.name}. {sides}"
        )
        notify(step, party.eic, "registration", rules.name, text)
        texts.append(text)
    return texts


def _access(step: Step, party: Party, rules: Rulebook, zone: str) -> str:
    """How the party can use its rights on one side of the border."""
    sentences = []
    if is_balance_group(party, zone):
        sentences.append(f"In {zone} it has its own access to the grid.")
    own = {"holder": party.eic, "border": rules.border, "zone": zone}
    for each in arrangements(step.db, day_of(step.at), LAST_DAY, **own):
        role = "exclusive partner" if each.kind == "partnership" else "balance group"
        until = f" to {each.end - DAY}" if each.end else ""
        sentences.append(
            f"In {zone} its {role} {each.nominator} nominates from {each.start}{until}."
        )
    return " ".join(sentences) or f"In {zone} it has no access to the grid."
