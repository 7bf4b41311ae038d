"""What the office does to a party that has not paid, or has not raised its guarantee."""

from decimal import Decimal
from fractions import Fraction

from gateway.errors import Refusal
from gateway.market import billing, money
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.rulebook import Rulebook
from gateway.market.rulebook.payment import Default
from gateway.market.time import DAY, Horizon, at, day_of, show
from gateway.market.workdays import add_working_days
from gateway.office.commands import Bar
from gateway.office.notices import notify
from gateway.office.parties import admission
from gateway.office.settlement import (
    bars,
    books,
    collateral,
    dunning,
    forfeits,
    interest,
    invoicing,
    month_end,
    positions,
)
from gateway.office.settlement.charges import CAPACITY, CREDITS
from gateway.office.settlement.commands import EnforceDefault
from gateway.office.step import Step
from gateway.store import alerts, deadlines, invoices
from gateway.store.deadlines import Deadline, Event
from gateway.store.invoices import CHARGES, INVOICES, Invoice
from gateway.store.parties import PARTIES, Standing
from gateway.store.rights import RIGHTS, Right


def at_deadline(step: Step, deadline: Deadline) -> None:
    invoice = INVOICES.one(step.db, id=deadline.subject)
    if default := books.terms_of(step, invoice).default:
        _declare(step, invoice, default, take=not default.on_order)


def enforce(step: Step, command: EnforceDefault) -> str:
    invoice = books.known(step, command.invoice)
    rules, default = books.rules_of(step, invoice), books.terms_of(step, invoice).default
    if default is None:
        raise Refusal(f"{rules.name} lets the office take nothing for {invoice.id}.")
    if invoices.open_amount(step.db, invoice) <= 0 or invoices.suspended(step.db, invoice):
        raise Refusal(f"{invoice.id} is settled, or a dispute suspends its payment.")
    last_day = billing.last_day_to_pay(rules.calendar, default, invoice.due)
    if day_of(step.at) <= last_day:
        raise Refusal(f"{invoice.id} may be paid until {last_day} ({rules.cite(default.article)}).")
    return _declare(step, invoice, default, take=True)


def _rights_at_stake(step: Step, invoice: Invoice, default: Default) -> list[Right]:
    if default.takes == "all-rights":
        own = RIGHTS.all(
            step.db, RIGHTS.c.end > step.at, direction=invoice.direction, buyer=invoice.party
        )
        return [right for right in own if right.horizon.long_term]
    lines = (
        CHARGES.all(step.db, invoice=invoice.id, kind=CAPACITY)
        if default.takes == "the-right"
        else []
    )
    return [RIGHTS.one(step.db, cai=cai) for cai in dict.fromkeys(line.cai for line in lines)]


def _declare(step: Step, invoice: Invoice, default: Default, *, take: bool) -> str:
    party, rules = PARTIES.one(step.db, eic=invoice.party), books.rules_of(step, invoice)
    invoice = INVOICES.change(step.db, invoice, defaulted=True)
    deadlines.drop(step.db, rules.border, invoice.id, Event.DEFAULT_WARNING, Event.DEFAULT)
    alerts.resolve(step.db, f"default {invoice.id}")
    reason = f"{invoice.number} was not paid in time ({rules.cite(default.article)})."
    barred = default.bar and (
        not default.bar_only_if_uncovered or bars.is_uncovered(step, party, invoice.book)
    )
    news = [reason]
    if take:
        why, at_stake = f"{invoice.number} unpaid", _rights_at_stake(step, invoice, default)
        if lost := [right.cai for right in at_stake if forfeits.take(step, right, default, why)]:
            news.append(f"Lost: {', '.join(lost)}.")
        if default.draws_collateral and (amount := collateral.draw(step, invoice)):
            news.append(f"{euro(amount)} EUR of collateral are drawn.")
        notify(step, party.eic, "default", invoice.number, " ".join(news))
    if default.bar and barred:
        bars.impose(step, invoice, Standing(default.bar), reason)
        news.append(f"The party is {default.bar}.")
        if default.bar == "excluded":
            _call_in(step, party.eic, step.rules_for(invoice.direction))
    if not take:
        news.append(f"`gateway invoice enforce {invoice.id}` takes what the rulebook allows.")
    if invoices.open_amount(step.db, invoice) > 0 and not take:
        step.alert(f"default {invoice.id}", f"{party.eic}: {' '.join(news)}")
    else:
        step.alert(f"defaulted {invoice.id}", f"{party.eic}: {' '.join(news)}")
    return " ".join(news)


def bar(step: Step, command: Bar) -> None:
    for rules in admission.bar(step, command):
        if command.standing == "excluded":
            _call_in(step, command.eic, rules)


def _call_in(step: Step, party: str, rules: Rulebook) -> None:
    """at-ch-2011 7.2: an exclusion makes every debt due."""
    if rules.payment.working_days_after_exclusion is None:
        return
    due = add_working_days(
        rules.calendar, day_of(step.at), rules.payment.working_days_after_exclusion
    )
    for invoice, amount in invoices.unsettled(step.db, party=party):
        if amount > 0 and invoice.direction.border == rules.border:
            interest.charge(step, invoice)
            if invoice.due > due:
                dunning.schedule(step, INVOICES.change(step.db, invoice, due=due))
                text = f"With your exclusion, {invoice.number} is due on {due}."
                notify(step, party, "payment-reminder", invoice.number, text)
    waiting = CHARGES.all(step.db, CHARGES.c.kind.not_in(CREDITS), invoice=None, party=party)
    for lines in month_end.grouped(
        step, (c for c in waiting if c.direction.border == rules.border)
    ):
        invoicing.issue(step, lines, due=due)


def _unpaid_yearly(step: Step, invoice: Invoice) -> tuple[list[Right], Decimal]:
    """The party's yearly rights that are not paid in full, and a twelfth of their price."""
    open_ones = {
        each.id for each, amount in invoices.unsettled(step.db, party=invoice.party) if amount > 0
    }
    lines = CHARGES.all(
        step.db,
        party=invoice.party,
        direction=invoice.direction,
        horizon=Horizon.YEARLY,
        kind=CAPACITY,
    )
    cais = dict.fromkeys(
        line.cai for line in lines if line.invoice is None or line.invoice in open_ones
    )
    year = step.auction(str(invoice.auction)).period.first_day.year
    own = [line for line in lines if line.cai in cais and line.month.year == year]
    twelfth = money.to_cents(Fraction(sum((line.net for line in own), ZERO)) / 12)
    return [
        RIGHTS.one(step.db, cai=cai) for cai in dict.fromkeys(line.cai for line in own)
    ], twelfth


def _falls_short(step: Step, invoice: Invoice, needed: Decimal) -> bool:
    party = PARTIES.one(step.db, eic=invoice.party)
    vouched_for = positions.is_vouched_for(step, party, invoice.book)
    return not vouched_for and positions.guarantee(step, party, invoice.book) < needed


def ask_for_top_up(step: Step, invoice: Invoice) -> None:
    """at-si-2010 4.2 b, with a right's first invoice."""
    rules, terms = books.rules_of(step, invoice), books.terms_of(step, invoice)
    if terms.top_up_working_days is None:
        return
    _, needed = _unpaid_yearly(step, invoice)
    if _falls_short(step, invoice, needed):
        ends = at(
            add_working_days(rules.calendar, day_of(step.at), terms.top_up_working_days) + DAY
        )
        deadlines.put(step.db, ends, rules.border, Event.TOP_UP, invoice.id)
        text = (
            f"{invoice.cai} is lost unless, before {show(ends)}, the guarantee is raised to "
            f"{euro(needed)} EUR or the whole year is paid."
        )
        notify(step, invoice.party, "guarantee", str(invoice.cai), text)
        advice = f"`gateway invoice hold {invoice.id}` gives more time."
        step.alert(f"top-up {invoice.id}", f"{invoice.party}: {text} {advice}")


def check_top_up(step: Step, deadline: Deadline) -> None:
    invoice = INVOICES.one(step.db, id=deadline.subject)
    (unpaid, needed), default = _unpaid_yearly(step, invoice), books.terms_of(step, invoice).default
    alerts.resolve(step.db, f"top-up {invoice.id}")
    if default and _falls_short(step, invoice, needed):
        why = f"the guarantee was not raised to {euro(needed)} EUR"
        if lost := [right.cai for right in unpaid if forfeits.take(step, right, default, why)]:
            text = f"{', '.join(lost)} is lost: {why}."
            bars.impose(step, invoice, Standing.SUSPENDED, text, needed)
            step.alert(f"defaulted {invoice.id}", f"{invoice.party}: {text}")
