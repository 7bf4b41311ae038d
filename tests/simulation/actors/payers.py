"""How traders pay. A always pays in time; the others also pay late, partly or never."""

from datetime import timedelta
from decimal import Decimal

from tests.simulation import times
from tests.simulation.actors import bank, trades
from tests.support.files import A, B, C

HABITS = ("early", "on the last day", "late", "partly", "never", "returned")
WEIGHTS = {A: (1, 2, 0, 0, 0, 0), B: (5, 4, 1, 1, 0, 2), C: (2, 2, 2, 1, 2, 3)}


def on_document(world, document):
    invoices = world.record.invoices
    if document.tag == "INV" and invoices[document["number"]].amount > 0:
        _plan_payment(world, invoices[document["number"]])
    if document.tag == "CRN" and invoices[document["number"]].amount < 0:
        note = invoices[document["number"]]
        world.plan(times.at(note.due, "10:35"), bank.pay_out, note)
    if document.tag == "NOT" and document.party == A:
        invoice = invoices.get(document["Details/subject"])
        if invoice and "is due on" in document["Details/text"]:  # the due date has moved
            world.plan(times.at(invoice.due, "10:35"), pay, invoice, blind=True)


def _plan_payment(world, invoice):
    world.reseed(invoice.party, invoice.due)
    (habit,) = world.random.choices(HABITS, WEIGHTS[invoice.party])
    if habit == "on the last day" and "pay_on_last_day" in world.without:
        habit = "early"
    world.note(f"{invoice.party[11]} will pay {invoice.number}, due on {invoice.due}: {habit}")
    world.counts[f"invoices paid {habit}"] += 1

    def after_due(*days):
        return times.at(invoice.due, "10:35", world.random.choice(days))

    if habit in ("early", "returned"):
        world.plan(world.now, pay, invoice, blind=True)
    if habit == "returned":
        when = max(world.now + timedelta(days=2), after_due(-2, 1, 6, 12, 18))
        world.plan(when, return_debit, invoice, blind=True)
        world.plan(times.at(world.today, "13:05", 1), trades.use_while_paid, invoice, when)
    if habit == "on the last day":
        world.plan(after_due(0), pay, invoice, blind=True)
    if habit == "late":
        world.plan(after_due(1, 3, 8, 20), pay, invoice, blind=True)
    if habit == "partly":
        world.plan(after_due(0), pay, invoice, world.random.choice(("0.5", "0.999")), blind=True)
    if habit in ("partly", "returned") and world.chance(0.7):
        world.plan(after_due(19, 25), pay, invoice, blind=True)
    if habit not in ("early", "on the last day"):
        bank.report_after(world, invoice.due)
        if world.rules.default_on_order and world.chance(0.4):
            world.plan(after_due(7, 14), enforce, invoice)


def pay(world, invoice, share="1"):
    amount = (invoice.unpaid * Decimal(share)).quantize(Decimal("0.01"))
    if amount > 0 and not invoice.cancelled:
        bank.book(world, invoice, amount)


def return_debit(world, invoice):
    if invoice.payments:
        bank.book(world, invoice, -invoice.payments[0].amount)


def enforce(world, invoice):
    """Where a default needs an order, the operator gives it."""
    if invoice.unpaid > 0:
        world.command("invoice", "enforce", invoice.number)
