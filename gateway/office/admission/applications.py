"""A party's application for a border's auctions, and the office's answer."""

from collections.abc import Sequence

from gateway.errors import Refusal
from gateway.market.rulebook import Rulebook
from gateway.market.rulebook.auctions import Requirement
from gateway.office.admission import standing_change
from gateway.office.admission.commands import Admit, Apply, Refuse
from gateway.office.common.step import Step
from gateway.office.parties import requirements
from gateway.store.parties import ADMISSIONS, Party, Standing

_NEWCOMERS = (Standing.NONE, Standing.APPLIED, Standing.REFUSED, Standing.DEREGISTERED)
_HOW_TO_JOIN = "Record a balance group with `party update --balance-group-in` or `party join`."


def _shown(step: Step, command: Apply, books: Sequence[Rulebook]) -> dict[str, list[str]]:
    """By border, the keys of the requirements that the party has shown to meet so far."""
    keys = {r.key: r for rules in books for r in rules.parties.requirements}
    for key in command.meets:
        if key not in keys:
            raise Refusal(f"{key!r} is no requirement. There are: {', '.join(keys) or 'none'}.")
        if keys[key].balance_group_in:
            raise Refusal(f"{key} follows from the register. {_HOW_TO_JOIN}")
    shown = {}
    for rules in books:
        before = ADMISSIONS.first(step.db, party=command.eic, border=rules.border)
        wanted = {*command.meets, *(before.met if before else ())}
        shown[rules.border] = [r.key for r in rules.parties.requirements if r.key in wanted]
    return shown


def _missing(step: Step, party: Party, rules: Rulebook, shown: Sequence[str]) -> list[Requirement]:
    return [
        r for r, met in requirements.checklist(step, party, rules) if not met and r.key not in shown
    ]


def apply(step: Step, command: Apply) -> None:
    """Record an application, and tell the party what the office still needs."""
    party, books = standing_change.chosen_borders(step, command, "apply", *_NEWCOMERS)
    shown = _shown(step, command, books)
    for rules in books:
        missing = _missing(step, party, rules, shown[rules.border])
        text = f"Your application for the auctions on {rules.border} is received."
        if missing:
            needs = (f"{each.text} ({rules.cite(each.article)})" for each in missing)
            text += f" The office still needs: {'; '.join(needs)}."
        standing_change.record(step, party, rules, Standing.APPLIED, text, met=shown[rules.border])


def admit(step: Step, command: Admit) -> None:
    """Admit a party that meets every requirement: where it has applied, or else everywhere."""
    applied = ADMISSIONS.first(step.db, party=command.eic, standing=Standing.APPLIED)
    eligible = (Standing.APPLIED,) if applied and not command.rulebooks else _NEWCOMERS
    party, books = standing_change.chosen_borders(step, command, "be admitted", *eligible)
    shown = _shown(step, command, books)
    problems = []
    for rules in books:
        for each in _missing(step, party, rules, shown[rules.border]):
            advice = f"Once it is at hand, add --meets {each.key}."
            if each.balance_group_in:
                advice = _HOW_TO_JOIN
            problems.append(f"{party.eic} lacks {each.text} ({rules.cite(each.article)}). {advice}")
    if problems:
        raise Refusal("\n".join(problems))
    for rules in books:
        text = f"You are admitted to the auctions on {rules.border}."
        standing_change.record(step, party, rules, Standing.ADMITTED, text, met=shown[rules.border])


def refuse(step: Step, command: Refuse) -> None:
    """Refuse an application, and tell the party why."""
    party, books = standing_change.chosen_borders(step, command, "be refused", Standing.APPLIED)
    for rules in books:
        text = f"Your application for the auctions on {rules.border} is refused."
        standing_change.record(step, party, rules, Standing.REFUSED, text, reason=command.reason)
