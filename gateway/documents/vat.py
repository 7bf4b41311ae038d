"""The VAT category of each line of an invoice, by the codes of EN 16931."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal

from gateway.documents.messages import Bill, BillLine
from gateway.market.profile import ZERO, plain

STANDARD = "S"
REVERSE_CHARGE = "AE"
NOT_SUBJECT = "O"
EXEMPT = "E"
ZERO_RATED = "Z"

# Why an invoice charges no VAT, by the party's treatment. Stored invoices are known by these words.
NOTES = {
    "reverse-charge": "Reverse charge: the customer accounts for the VAT "
    "(Directive 2006/112/EC, article 196).",
    "outside-scope": "No VAT is charged: the place of supply is outside the issuer's country.",
}
_INTEREST = "Interest on a late payment is not subject to VAT."
_BY_THE_RULES = "Under the auction rules, this amount is not subject to VAT."
_REASON_CODES = {REVERSE_CHARGE: "VATEX-EU-AE", NOT_SUBJECT: "VATEX-EU-O"}


@dataclass(frozen=True)
class Group:
    """The lines of one category and rate, with the `reason` why they bear no VAT."""

    category: str
    percent: Decimal
    lines: tuple[BillLine, ...]
    vat: Decimal
    reason: str

    @property
    def net(self) -> Decimal:
        return sum((line.net or ZERO for line in self.lines), ZERO)

    @property
    def reason_code(self) -> str | None:
        return _REASON_CODES.get(self.category)

    @property
    def code(self) -> str:
        """How reports name the group: `S20` at the standard rate of 20 %, or else its category."""
        return self.category + (plain(self.percent) if self.percent else "")


def _category_and_reason(bill: Bill, line: BillLine, untaxed: Collection[str]) -> tuple[str, str]:
    if line.vat_percent:
        return STANDARD, ""
    if line.kind == "interest":
        return NOT_SUBJECT, _INTEREST
    if line.kind in untaxed or not (bill.vat_note or line.kind == "capacity"):
        return NOT_SUBJECT, _BY_THE_RULES
    if bill.vat_note == NOTES["reverse-charge"]:
        return REVERSE_CHARGE, bill.vat_note
    if bill.vat_note:
        return NOT_SUBJECT, bill.vat_note
    return ZERO_RATED, ""


def groups(bill: Bill, untaxed: Collection[str]) -> list[Group]:
    """An invoice's lines by category and rate. The VAT is the invoice's own, never computed anew.

    `untaxed` are the kinds of line on which the rulebook puts no VAT.

    EN 16931 allows "not subject to VAT" only for a whole invoice (BR-O-11). Beside lines of another
    category, such a line is therefore "exempt", with the same reason.
    """
    found = [_category_and_reason(bill, line, untaxed) for line in bill.lines]
    is_mixed = len({category for category, _ in found}) > 1
    lines: dict[tuple[str, Decimal], list[BillLine]] = {}
    reasons: dict[str, set[str]] = {}
    for line, (own_category, reason) in zip(bill.lines, found, strict=True):
        category = EXEMPT if is_mixed and own_category == NOT_SUBJECT else own_category
        lines.setdefault((category, line.vat_percent or ZERO), []).append(line)
        reasons.setdefault(category, set()).add(reason)
    vat_at = {rate.percent: rate.vat or ZERO for rate in bill.rates}
    return [
        Group(
            category,
            percent,
            tuple(own),
            vat_at[percent] if percent else ZERO,
            " ".join(sorted(reasons[category])),
        )
        for (category, percent), own in lines.items()
    ]
