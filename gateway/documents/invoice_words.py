"""The sentences on an invoice, which its PDF and its e-invoice share."""

from decimal import Decimal

from gateway.documents.messages import Bill, BillLine, Document
from gateway.documents.sent_invoice import Facts

_TITLES = {
    "pro-forma": "Pro forma invoice",
    "credit-note": "Credit note",
    "credit-advice": "Credit advice",
}


def euro(amount: Decimal | None) -> str:
    return f"{amount or 0:,.2f}"


def _spaced(iban: str) -> str:
    return " ".join(iban[n : n + 4] for n in range(0, len(iban), 4))


def title(document: Document, facts: Facts) -> str:
    assert document.bill is not None
    if facts.self_billed:
        return f"Self-billed invoice {document.id}"
    return f"{_TITLES.get(document.bill.kind, 'Invoice')} {document.id}"


def source(line: BillLine, *, with_month: bool = False) -> str:
    """The auction, right and article from which a line arises."""
    month = f"{line.month:%Y-%m}" if with_month and line.month else ""
    return " · ".join(filter(None, (line.auction, line.cai, line.article, month)))


def notes(bill: Bill, facts: Facts) -> list[str]:
    """What the reader must know of the document's standing."""
    said = []
    if bill.kind == "pro-forma":
        said.append("This is no tax invoice. The invoice follows once it is paid.")
    if facts.self_billed:
        said.append(
            f"Self-billing: {bill.payee_name} issues this invoice in the name of "
            f"{bill.customer_name}, which is the supplier and writes no invoice of its own."
        )
    if facts.reissued:
        said.append(
            f"Reissued on {facts.reissued} with corrected details. It replaces the earlier copy "
            "with this number, and charges nothing anew."
        )
    return said


def how_to_pay(document: Document, facts: Facts) -> str:
    bill = document.bill
    assert bill is not None
    amount = f"{euro(abs(bill.open or Decimal(0)))} EUR"
    if not bill.open:
        return "Nothing is left to pay."
    if bill.kind == "credit-advice" and not facts.self_billed:
        return (
            f"This is no invoice. Please invoice {bill.payee_name} "
            f"for {amount}, quoting {document.id}."
        )
    if bill.open < 0:
        account = _spaced(bill.customer_iban) if bill.customer_iban else "that you have named"
        return f"{bill.payee_name} pays {amount} to the account {account} by {bill.due}."
    if bill.mandate:
        return (
            f"{amount} will be collected by SEPA direct debit from {_spaced(bill.customer_iban)} "
            f"by {bill.due}, under mandate {bill.mandate} and "
            f"creditor identifier {bill.creditor_id}."
        )
    account = f"the account of {bill.payee_name}"
    if bill.payee_iban:
        account = f"IBAN {_spaced(bill.payee_iban)}" + (
            bill.payee_bic and f", BIC {bill.payee_bic}"
        )
    return f"Please transfer {amount} to {account} by {bill.due}, with the reference {document.id}."
