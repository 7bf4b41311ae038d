"""Forms for the bank: its statements, the lines that wait, and the files that go to it."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from gateway.office.common.step import Step
from gateway.office.parties.roles import Role
from gateway.office.settlement import commands
from gateway.office.views import desk_lists, money, parties
from gateway.service import bank_import
from gateway.web.blocks import Block, Table, Text
from gateway.web.desk.forms import fields, subjects
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.typed import Ask, Typed

_FOR_LEDGER = fields.reason("The ledger keeps it.")
_WITHDRAW_FILE = "Withdraw the file, as long as the bank has not carried it out."
_Files = tuple[Sequence[str], Sequence[str]]


def _statement(typed: Typed) -> commands.ImportStatements:
    with typed.file() as path:
        command = bank_import.command_for(typed.config, path)
    typed.warnings += [f"Passed over: {reason}." for reason in command.passed_over]
    return command


def _counted(counts: Mapping[str, int]) -> str:
    return (
        f"Payments: {counts['matched']} matched, {counts['waiting']} waiting, "
        f"{counts['known']} already known, {counts['pending']} not yet booked by the bank."
    )


IMPORT = Action(
    key="import-statement",
    title="Import a bank statement",
    explains="A file in camt.052, 053 or 054, or a zip of such files. Payments that are already "
    "known are passed over.",
    cli=("bank import",),
    role=Role.ACCOUNTANT,
    on=subjects.BANK,
    fields=(Ask("file", "The bank's file", "file"),),
    command=_statement,
    moves=True,
    undo="Take each payment back on its invoice's page.",
    foresees=lambda _step, _command, counts: [Text("In short", [("", _counted(counts))])],
    done=_counted,
)


def _amount(step: Step, about: str) -> Ask:
    waiting = abs(Decimal(subjects.bank_line(step, about)["waiting"]))
    return Ask("amount", "Amount in EUR", value=f"{waiting:.2f}", optional=True)


def _invoice_fields(step: Step, about: str) -> list[Ask]:
    """The open invoices, those of the line's amount first. A returned payment's may be settled."""
    line, names = subjects.bank_line(step, about), parties.names(step.db)
    found = money.invoices(step.db, only_open=True)
    found.sort(key=lambda each: (each["open"] != line["waiting"], names[each["party"]]))
    options = {e["id"]: f"{names[e['party']]}: {e['number']}, {e['open']} EUR" for e in found}
    return [
        Ask("invoice", "Open invoice", options={"": "Choose…"} | options, optional=True),
        Ask("number", "Or any invoice's number", hint="For a returned payment.", optional=True),
        _amount(step, about),
    ]


def _assign(typed: Typed) -> commands.AssignLine:
    chosen, number = typed.choice("invoice"), typed.text("number")
    if bool(chosen) == bool(number):
        typed.form.mark("invoice", "choose an invoice, or else type a number")
    line = subjects.number(typed.about)
    return commands.AssignLine(line=line, invoice=chosen or number, amount=typed.euro("amount"))


def _assigned(waiting: Decimal) -> str:
    return "The payment is booked." + (f" {waiting:.2f} EUR of it still wait." if waiting else "")


ASSIGN = Action(
    key="assign-line",
    title="Book on an invoice",
    explains="The payment settles that invoice, or returns a payment of it.",
    cli=("bank assign",),
    role=Role.ACCOUNTANT,
    on=subjects.BANK_LINE,
    fields=_invoice_fields,
    command=_assign,
    moves=True,
    undo="Take the payment back on the invoice's page.",
    done=_assigned,
)
DEPOSIT = Action(
    key="deposit-line",
    title="Book on a deposit",
    explains="The money then counts as the party's cover.",
    cli=("bank assign",),
    role=Role.ACCOUNTANT,
    on=subjects.BANK_LINE,
    fields=lambda step, about: [
        fields.party("party", "Deposit of", fields.traders(step)),
        _amount(step, about),
    ],
    command=lambda typed: commands.AssignLine(
        line=subjects.number(typed.about),
        deposit_of=typed.choice("party"),
        amount=typed.euro("amount"),
    ),
    moves=True,
    undo="Let the line wait again.",
    done=_assigned,
)
DISMISS = Action(
    key="dismiss-line",
    title="Dismiss",
    explains="For a payment that is already booked, or that is none of the office's business, such "
    "as a bank fee.",
    cli=("bank dismiss",),
    role=Role.ACCOUNTANT,
    on=subjects.BANK_LINE,
    fields=(_FOR_LEDGER,),
    command=lambda typed: commands.DismissLine(
        line=subjects.number(typed.about), reason=typed.reason()
    ),
    moves=True,
    undo="Let the line wait again.",
    done="The line is dismissed.",
)
REOPEN = Action(
    key="reopen-line",
    title="Let it wait again",
    explains="For a line that was dismissed, or put into a deposit. A payment of an invoice is "
    "taken back on that invoice's page.",
    cli=("bank reopen",),
    role=Role.ACCOUNTANT,
    on=subjects.BANK_LINE,
    fields=(_FOR_LEDGER,),
    command=lambda typed: commands.ReopenLine(
        line=subjects.number(typed.about), reason=typed.reason()
    ),
    moves=True,
    undo="Book or dismiss the line again.",
    done=lambda waiting: f"{waiting:.2f} EUR wait again.",
)


def _version(pain: str, *versions: str) -> Ask:
    return Ask("version", "Format", options={each: f"{pain}.001.{each}" for each in versions})


def _orders_foreseen(step: Step, _: object, report: _Files) -> list[Block]:
    files, left_out = report
    records = [
        {
            "Party": each["name"],
            "IBAN": each["iban"],
            "Document": each["invoice"],
            "Day": each["day"],
            "EUR": each["amount"],
        }
        for name in files
        for each in desk_lists.bank_orders(step.db, name)
    ]
    blocks: list[Block] = [Table("Orders to the bank", "orders", records, "There is none to give.")]
    return blocks + ([Text("Left out", [("", note) for note in left_out])] if left_out else [])


def _written(report: _Files) -> str:
    files, left_out = report
    made = [f"{name} is written. Download it below, and give it to the bank." for name in files]
    return "\n".join([*(made or ["There was nothing to write."]), *left_out])


DEBIT = Action(
    key="write-debits",
    title="Write a direct debit file",
    explains="It holds each open invoice that is paid by debit and is in no earlier file. Nothing "
    "is booked until a statement shows the payment.",
    cli=("bank debit",),
    role=Role.ACCOUNTANT,
    on=subjects.BANK,
    fields=lambda step, _: [fields.collector(step), _version("pain.008", "08", "02")],
    command=lambda typed: commands.MakeDebits(
        direction=typed.choice("direction"), version=typed.choice("version")
    ),
    moves=True,
    undo=_WITHDRAW_FILE,
    foresees=_orders_foreseen,
    done=_written,
)
PAYOUT = Action(
    key="write-payouts",
    title="Write a payout file",
    explains="It holds the credit notes and repayments that the TSO still owes after set-off.",
    cli=("bank payout",),
    role=Role.ACCOUNTANT,
    on=subjects.BANK,
    fields=lambda step, _: [
        fields.collector(step),
        _version("pain.001", "09", "03"),
        Ask("invoices", "Only these numbers", hint="Empty means all.", optional=True),
    ],
    command=lambda typed: commands.MakePayouts(
        direction=typed.choice("direction"),
        version=typed.choice("version"),
        invoices=tuple(typed.form["invoices"].replace(",", " ").split()),
    ),
    moves=True,
    undo=_WITHDRAW_FILE,
    foresees=_orders_foreseen,
    done=_written,
)


def _withdrawal_fields(step: Step, name: str) -> list[Ask]:
    orders = {
        each["invoice"]: f"{each['name']}: {each['invoice']}, {each['amount']:.2f} EUR"
        for each in desk_lists.bank_orders(step.db, name)
    }
    return [fields.reason("It stays on record."), *fields.ticks("order", orders, on=orders)]


def _withdraw(typed: Typed) -> commands.WithdrawBankFile:
    if not typed.ticks("order"):
        typed.form.problems.append("Tick the orders to withdraw.")
    return commands.WithdrawBankFile(
        file=typed.about, reason=typed.reason(), invoices=typed.ticks("order")
    )


WITHDRAW = Action(
    key="withdraw-bank-file",
    title="Withdraw",
    explains="Only if the bank has refused these orders, has recalled them, or never got them. The "
    "office tells the bank nothing.",
    cli=("bank withdraw",),
    role=Role.ACCOUNTANT,
    on=subjects.BANK_FILE,
    fields=_withdrawal_fields,
    command=_withdraw,
    moves=True,
    undo="Write a new file.",
    foresees=lambda _step, _command, notes: [Text("In short", [("", note) for note in notes])],
    done="\n".join,
)
