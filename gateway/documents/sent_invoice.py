"""An invoice with all that its e-invoice needs, and what it lacks of that."""

from dataclasses import dataclass
from datetime import date

from gateway.documents import vat
from gateway.documents.messages import Bill, Document
from gateway.market.addresses import Address


@dataclass(frozen=True, kw_only=True)
class Facts:
    """What Tieline's invoice XML has no element for.

    `referred_issued` is the date of the invoice that this one refers to. A document that was
    `reissued` on that day replaces an earlier copy with the same number. On the
    `untaxed` kinds of line, the rulebook puts no VAT.
    """

    payee: Address
    customer: Address
    referred_issued: date | None = None
    untaxed: tuple[str, ...] = ()
    self_billed: bool = False
    reissued: date | None = None


@dataclass(frozen=True)
class Gap:
    """A detail that an invoice lacks. Without one that `breaks_the_norm`, no e-invoice is valid."""

    whose: str
    detail: str
    breaks_the_norm: bool = False

    def __str__(self) -> str:
        return f"the {self.whose}'s {self.detail}"


@dataclass(frozen=True)
class SentInvoice:
    """An invoice or a credit note that has gone to its party."""

    document: Document
    facts: Facts

    @property
    def bill(self) -> Bill:
        assert self.document.bill is not None
        return self.document.bill

    @property
    def vat_groups(self) -> list[vat.Group]:
        return vat.groups(self.bill, self.facts.untaxed)

    @property
    def gaps(self) -> list[Gap]:
        bill = self.bill
        categories = {group.category for group in self.vat_groups}
        gaps = []
        if not bill.payee_address:
            gaps.append(Gap("payee", "address"))
        if not bill.payee_vat_id:
            gaps.append(Gap("payee", "VAT number", categories != {vat.NOT_SUBJECT}))
        if not bill.payee_iban and (bill.gross or 0) > 0:
            gaps.append(Gap("payee", "IBAN"))
        if not bill.customer_address:
            gaps.append(Gap("party", "address"))
        if not self.facts.customer.country:
            gaps.append(Gap("party", "country", True))
        if not bill.customer_vat_id and (
            vat.REVERSE_CHARGE in categories or self.facts.self_billed
        ):
            gaps.append(Gap("party", "VAT number", True))
        return gaps
