"""Suspending or excluding a party, and letting it back."""

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.rulebook import Rulebook
from gateway.market.time import show
from gateway.office.accounts import positions
from gateway.office.admission import standing_change
from gateway.office.admission.commands import Bar, Readmit, RevokeBar
from gateway.office.common.step import Step
from gateway.office.parties.standing import standing_of
from gateway.store import invoices
from gateway.store.deadlines import Deadline
from gateway.store.parties import ADMISSIONS, BARRED, PARTIES, Party, Standing


def bar(step: Step, command: Bar) -> list[Rulebook]:
    """Suspend or exclude a party, and return the rulebooks under which that holds.

    The party keeps its rights and its debts (at-ch-2011 7.2).
    """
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
    """What the party owes on this border, in words, if anything."""
    owed = positions.debts_on(step, party.eic, rules.border)
    return f"it owes {euro(owed)} EUR on {rules.border}" if owed > 0 else None


def _kept_out(step: Step, party: Party, rules: Rulebook) -> str | None:
    """Why an excluded party cannot return yet: it must first pay its debts (at-si-2010 5.2)."""
    if standing_of(step.db, party, rules.border) is not Standing.EXCLUDED:
        return None
    admission = ADMISSIONS.first(step.db, party=party.eic, border=rules.border)
    excluded_for_debt = admission and admission.for_debt_to
    if not (rules.parties.readmission_needs_no_debts or excluded_for_debt):
        return None
    owed = debts(step, party, rules)
    if owed is None:
        return None
    return f"{party.eic} cannot be readmitted while {owed} ({rules.cite(rules.parties.article)})."


def readmit(step: Step, command: Readmit) -> None:
    """The operator ends a suspension or an exclusion."""
    party, books = standing_change.chosen_borders(step, command, "be readmitted", *BARRED)
    for rules in books:
        if problem := _kept_out(step, party, rules):
            raise Refusal(problem)
        let_back(step, party, rules)


def revoke(step: Step, command: RevokeBar) -> list[Rulebook]:
    """Undo the operator's own bar, whatever the party owes. Returns the rulebooks concerned."""
    party, books = standing_change.chosen_borders(step, command, "be readmitted", *BARRED)
    for rules in books:
        defaulted = [
            invoice.id
            for invoice, amount in invoices.unsettled(step.db, party=party.eic)
            if amount > 0 and invoice.defaulted and invoice.direction.border == rules.border
        ]
        if defaulted or ADMISSIONS.one(step.db, party=party.eic, border=rules.border).for_debt_to:
            raise Refusal(
                f"The bar on {rules.border} stands, because {party.eic} is in default"
                f"{' on ' if defaulted else ''}{', '.join(defaulted)}. Deal with that first."
            )
        text = (
            f"You were barred from the auctions on {rules.border} in error, and are admitted "
            "again. Bids that the bar made void count if you send them again before their gate."
        )
        standing_change.record(step, party, rules, Standing.ADMITTED, text, reason=command.reason)
    return books


def end_bar(step: Step, deadline: Deadline) -> None:
    """The time of a bar is over. The party returns, unless its debts keep it out."""
    party = PARTIES.one(step.db, eic=deadline.subject)
    rules = step.rulebooks.get(deadline.border)
    if rules is None:
        return
    if problem := _kept_out(step, party, rules):
        step.alert(f"barred {party.eic} {rules.border}", f"{problem} Readmit it once it has paid.")
    else:
        let_back(step, party, rules)


def let_back(step: Step, party: Party, rules: Rulebook) -> None:
    """Admit a barred party again, and tell it."""
    text = f"You are admitted again to the auctions on {rules.border}."
    standing_change.record(step, party, rules, Standing.ADMITTED, text)
