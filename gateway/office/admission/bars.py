"""Suspending or excluding a party, and letting it back."""

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.rulebook import Rulebook
from gateway.market.time import show
from gateway.office.accounts import positions
from gateway.office.admission import standing_change
from gateway.office.admission.commands import Bar, Readmit
from gateway.office.common.step import Step
from gateway.office.parties.standing import standing_of
from gateway.store.deadlines import Deadline
from gateway.store.parties import ADMISSIONS, BARRED, PARTIES, Party, Standing


def bar(step: Step, command: Bar) -> list[Rulebook]:
    """at-ch-2011 7.2: the party keeps its rights and its debts."""
    standing = Standing(command.standing)
    party, books = standing_change.chosen_borders(
        step, command, f"be {standing}", Standing.ADMITTED, Standing.SUSPENDED
    )
    if command.until and command.until <= step.at:
        raise Refusal(f"--until {show(command.until)} has passed; it is {show(step.at)}.")
    for rules in books:
        article = rules.cite(rules.parties.article)
        needs_approval = standing is Standing.EXCLUDED and rules.parties.exclusion_needs_approval
        if needs_approval and not set(command.approved_by) & set(rules.tsos):
            raise Refusal(
                f"An exclusion needs the approval of the other TSO ({article}). Name it with "
                f"--approved-by {' or '.join(rules.tsos)}, or suspend the party meanwhile."
            )
        until = f" until {show(command.until)}" if command.until else ""
        text = (
            f"You are {standing} from the auctions on {rules.border}{until} ({article}). "
            "Any bids in open auctions are void."
        )
        standing_change.record(
            step, party, rules, standing, text, reason=command.reason, until=command.until
        )
    return books


def debts(step: Step, party: Party, rules: Rulebook) -> str | None:
    owed = positions.debts_on(step, party.eic, rules.border)
    return f"it owes {euro(owed)} EUR on {rules.border}" if owed > 0 else None


def _kept_out(step: Step, party: Party, rules: Rulebook) -> str | None:
    """at-si-2010 5.2: an excluded party returns only without debts."""
    excluded = standing_of(step.db, party, rules.border) is Standing.EXCLUDED
    admission = ADMISSIONS.first(step.db, party=party.eic, border=rules.border)
    if (
        excluded
        and (rules.parties.readmission_needs_no_debts or (admission and admission.for_debt_to))
        and (owed := debts(step, party, rules))
    ):
        return (
            f"{party.eic} cannot be readmitted while {owed} ({rules.cite(rules.parties.article)})."
        )
    return None


def readmit(step: Step, command: Readmit) -> None:
    party, books = standing_change.chosen_borders(step, command, "be readmitted", *BARRED)
    for rules in books:
        if problem := _kept_out(step, party, rules):
            raise Refusal(problem)
        let_back(step, party, rules)


def end_bar(step: Step, deadline: Deadline) -> None:
    party, rules = PARTIES.one(step.db, eic=deadline.subject), step.rulebooks.get(deadline.border)
    if rules and (problem := _kept_out(step, party, rules)):
        step.alert(f"barred {party.eic} {rules.border}", f"{problem} Readmit it once it has paid.")
    elif rules:
        let_back(step, party, rules)


def let_back(step: Step, party: Party, rules: Rulebook) -> None:
    text = f"You are admitted again to the auctions on {rules.border}."
    standing_change.record(step, party, rules, Standing.ADMITTED, text)
