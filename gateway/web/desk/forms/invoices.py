"""Forms for invoices: their payments, defaults and disputes."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from gateway.market.time import day_of
from gateway.office.common.step import Step
from gateway.office.parties.roles import Role
from gateway.office.settlement import commands
from gateway.office.views import money
from gateway.web.blocks import Block, Facts, Text
from gateway.web.desk.forms import fields, subjects
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.typed import Ask, Typed

_FOR_LEDGER = fields.reason("The ledger keeps it.")
_TOLD = fields.reason("The party is told, in these words.")
_STANDS = "An issued invoice stands."


def _open_afterwards(step: Step, command: commands.AboutInvoice, _: object) -> list[Block]:
    left = money.open_amount(step.db, command.invoice)
    return [Facts("Afterwards", {"Open on the invoice, in EUR": left})]


def _in_its_words(_step: Step, _command: object, report: str) -> list[Block]:
    return [Text("What the office will report", [("", report)])]


def _payment_fields(step: Step, name: str) -> list[Ask]:
    left = money.open_amount(step.db, name) or Decimal(0)
    today = str(day_of(step.at))
    return [
        Ask("amount", "Amount in EUR, with VAT", value=f"{abs(left):.2f}", optional=True),
        Ask("date", "Paid on", "date", value=today, optional=True),
        *([fields.tick("from_guarantor", "The bank that guarantees it has paid")] * (left >= 0)),
    ]


PAY = Action(
    key="record-payment",
    title="Record a payment",
    explains="Money that came in, or a credit that was paid out. A payment that is dated in time "
    "undoes a default.",
    cli=("payment record",),
    role=Role.ACCOUNTANT,
    on=subjects.INVOICE,
    fields=_payment_fields,
    command=lambda typed: commands.RecordPayment(
        invoice=typed.about,
        amount=typed.euro("amount"),
        day=typed.day("date"),
        from_guarantor=typed.ticked("from_guarantor"),
    ),
    moves=True,
    undo="Take the payment back on the invoice's page.",
    foresees=_open_afterwards,
    done="The payment is recorded.",
)
REVERSE = Action(
    key="reverse-payment",
    title="Take a payment back",
    explains="A payment that came from a bank statement then waits on the bank page again.",
    cli=("payment reverse",),
    role=Role.ACCOUNTANT,
    on=subjects.INVOICE,
    fields=(
        Ask("amount", "Amount in EUR", hint="Empty means all that was paid.", optional=True),
        _FOR_LEDGER,
        fields.tick("from_guarantor", "Take back what the guarantor has paid"),
    ),
    command=lambda typed: commands.ReversePayment(
        invoice=typed.about,
        amount=typed.euro("amount"),
        reason=typed.reason(),
        from_guarantor=typed.ticked("from_guarantor"),
    ),
    moves=True,
    undo="Record the payment again, with its day.",
    foresees=_open_afterwards,
    done="The payment is taken back.",
)
WITHDRAW_REPAYMENT = Action(
    key="withdraw-repayment",
    title="Withdraw the repayment",
    explains="What is not paid out returns to where it came from.",
    cli=("payment withdraw",),
    role=Role.ACCOUNTANT,
    on=subjects.INVOICE,
    fields=(_FOR_LEDGER,),
    command=lambda typed: commands.WithdrawRepayment(invoice=typed.about, reason=typed.reason()),
    moves=True,
    undo="Pay the money back again, on the party's page.",
    done=lambda amount: f"The repayment is withdrawn. Do not pay out these {amount:.2f} EUR.",
)
RECEIVED = Action(
    key="record-holders-invoice",
    title="Record the holder's own invoice",
    explains="The TSO's time to pay runs from its receipt. Record it again to correct the time.",
    cli=("invoice received",),
    role=Role.ACCOUNTANT,
    on=subjects.INVOICE,
    fields=(fields.RECEIVED,),
    command=lambda typed: commands.ReceiveHoldersInvoice(
        invoice=typed.about, received=typed.instant("received")
    ),
    submit="Record",
    done=lambda due: f"The invoice is recorded. Pay it by {due}.",
)
HOLD = Action(
    key="hold-default",
    title="Put off the default",
    explains="Interest goes on meanwhile, and a payment until then is in time.",
    cli=("invoice hold",),
    role=Role.ACCOUNTANT,
    on=subjects.INVOICE,
    fields=(fields.instant("until", "Until"), fields.reason("The journal keeps it.")),
    command=lambda typed: commands.HoldDefault(
        invoice=typed.about, until=typed.instant("until"), reason=typed.reason()
    ),
    moves=True,
    undo="Run the default.",
    done="The default is put off.",
)
ENFORCE = Action(
    key="run-default",
    title="Run the default now",
    explains="The rulebook's steps may draw collateral, take rights and bar the party. Its credits "
    "are set off first.",
    cli=("invoice enforce",),
    role=Role.ACCOUNTANT,
    on=subjects.INVOICE,
    fields=(),
    command=lambda typed: commands.EnforceDefault(invoice=typed.about),
    moves=True,
    undo="Use “Undo the default”. MW that are sold again or past their gate stay lost.",
    foresees=_in_its_words,
    done=str,
)
REINSTATE = Action(
    key="undo-default",
    title="Undo the default",
    explains="The draw and the bar are reversed, and the MW come back where they still can. The "
    "party has one more working day to pay.",
    cli=("invoice reinstate",),
    role=Role.ACCOUNTANT,
    on=subjects.INVOICE,
    fields=(_TOLD,),
    command=lambda typed: commands.ReinstateDebtor(invoice=typed.about, reason=typed.reason()),
    moves=True,
    undo="Run the default again. MW that are used meanwhile stay used.",
    foresees=_in_its_words,
    done=str,
)
COSTS = Action(
    key="charge-costs",
    title="Charge the costs of collecting it",
    explains="The party gets an invoice or a credit note for the difference from earlier costs.",
    cli=("invoice costs",),
    role=Role.ACCOUNTANT,
    on=subjects.INVOICE,
    fields=(Ask("amount", "All costs so far, in EUR"), _TOLD),
    command=lambda typed: commands.ChargeCosts(
        invoice=typed.about, amount=typed.euro("amount"), reason=typed.reason()
    ),
    moves=True,
    undo="Charge the right amount, or 0.",
    done="The costs are charged.",
)
DISPUTE = Action(
    key="record-dispute",
    title="Record a dispute",
    explains="It must have come within the rulebook's period. As a rule the invoice stays due.",
    cli=("invoice dispute",),
    role=Role.ACCOUNTANT,
    on=subjects.INVOICE,
    fields=(
        fields.RECEIVED,
        fields.reason("As the party has stated them.", "Grounds"),
        fields.tick("obvious_error", "It shows an obvious error, which may suspend the payment"),
        fields.tick("hidden_error", "The error could not be seen in time"),
    ),
    command=lambda typed: commands.DisputeInvoice(
        invoice=typed.about,
        reason=typed.reason(),
        received=typed.instant("received"),
        obvious_error=typed.ticked("obvious_error"),
        hidden_error=typed.ticked("hidden_error"),
    ),
    moves=True,
    undo="Reject the dispute.",
    foresees=_in_its_words,
    done=lambda consequence: f"The dispute is recorded. {consequence}",
)


def _decision(typed: Typed) -> commands.DecideDispute:
    return commands.DecideDispute(
        invoice=typed.about, reason=typed.reason(), credit=typed.euro("credit")
    )


UPHOLD = Action(
    key="uphold-dispute",
    title="Uphold the dispute",
    explains="The party gets a credit note.",
    cli=("invoice decide",),
    role=Role.ACCOUNTANT,
    on=subjects.INVOICE,
    fields=(Ask("credit", "Credit in EUR, before VAT"), _TOLD),
    command=_decision,
    moves=True,
    no_undo="An issued credit note stands.",
    done="The dispute is upheld, and the credit note is issued.",
)
REJECT = Action(
    key="reject-dispute",
    title="Reject the dispute",
    explains="The invoice stands.",
    cli=("invoice decide",),
    role=Role.ACCOUNTANT,
    on=subjects.INVOICE,
    fields=(_TOLD,),
    command=lambda typed: commands.DecideDispute(invoice=typed.about, reason=typed.reason()),
    moves=True,
    undo="Record the dispute again, with its first time of receipt.",
    done="The dispute is rejected, and the party is told.",
)


def _reissued(lacking: Mapping[str, Sequence[str]]) -> str:
    lines = [
        f"{number} is sent again." + (f" It still lacks {', '.join(lacks)}." if lacks else "")
        for number, lacks in lacking.items()
    ]
    return "\n".join(lines) or "No document lacks a detail that is known by now."


REISSUE = Action(
    key="reissue",
    title="Send it again with today's details",
    explains="It gets today's names, addresses and accounts. Nothing is booked.",
    cli=("invoice reissue",),
    role=Role.ACCOUNTANT,
    on=subjects.INVOICE,
    fields=(),
    command=lambda typed: commands.ReissueInvoices(invoice=typed.about),
    submit="Send again",
    done=_reissued,
)
REISSUE_INCOMPLETE = Action(
    key="reissue-incomplete",
    title="Send incomplete invoices again",
    explains="This is for each document that lacked an address or a number which is known by now.",
    cli=("invoice reissue",),
    role=Role.ACCOUNTANT,
    on=subjects.INVOICES,
    fields=(),
    command=lambda _: commands.ReissueInvoices(),
    submit="Send again",
    done=_reissued,
)
RUN = Action(
    key="issue-invoices",
    title="Issue every invoice that is due",
    explains="The office also does this by itself. Use it before you close a month.",
    cli=("invoice run",),
    role=Role.ACCOUNTANT,
    on=subjects.INVOICES,
    fields=(),
    command=lambda _: commands.RunBilling(),
    moves=True,
    no_undo=_STANDS,
    done=lambda count: f"Everything due is invoiced, with {count or 'no'} more documents.",
)
