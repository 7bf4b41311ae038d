"""One booked entry of a camt file, and the payments that it is made of."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from gateway.documents.camt import values
from gateway.documents.camt.model import Entry, Transfer
from gateway.documents.camt.values import Element, fault, find, text, texts
from gateway.market.money import euro
from gateway.text import printable

_REFERENCES = (
    "Refs/EndToEndId",
    "RmtInf/Strd/CdtrRefInf/Ref",
    "RmtInf/Strd/RfrdDocInf/Nb",
    "RmtInf/Strd/AddtlRmtInf",
)
# Where a bank may state a payment's amount, the likeliest first. The last is that of a batch.
_AMOUNTS = (
    "Amt",
    "AmtDtls/TxAmt/Amt",
    "AmtDtls/CntrValAmt/Amt",
    "AmtDtls/InstdAmt/Amt",
    "AmtDtls/PrtryAmt/Amt",
    "TtlAmt",
)
_NO_REFERENCE = ("", "NOTPROVIDED", "NONREF", "NOTAVAILABLE", "N/A")
# The bank transaction codes of an unpaid direct debit and of a returned transfer
_RETURNS = ("UPDD", "RRTN")
_LONGEST_REFERENCE = 2000


def is_booked(entry: Element) -> bool:
    """Whether the bank has booked an entry. A status of the bank's own making does not say so."""
    if own := text(entry, "Sts/Prtry"):
        return own.upper() in ("BOOK", "BOOKED")
    status = text(entry, "Sts/Cd", "Sts")
    if status not in ("BOOK", "PDNG", "INFO", "FUTR"):
        raise fault(entry, f"the entry's <Sts> is {status!r}, but must be BOOK, PDNG or INFO")
    return status == "BOOK"


def read(entry: Element, statements_day: date | None) -> Entry:
    """Read a booked entry. One that has no date of its own takes its statement's."""
    parts = _parts(entry)
    transfers = _transfers(entry, parts)
    reference = text(entry, "AcctSvcrRef")
    if len(parts) == 1:
        reference = reference or text(parts[0], "Refs/AcctSvcrRef")
    blocks = list(texts(entry, "NtryDtls/Btch/PmtInfId"))
    return Entry(
        day=_day(entry, statements_day),
        bank_reference=_unless_placeholder(reference),
        batch=blocks[0] if len(blocks) == 1 else "",
        transfers=tuple(transfers),
    )


def _unless_placeholder(reference: str) -> str:
    return "" if reference.upper() in _NO_REFERENCE else reference


def _day(entry: Element, otherwise: date | None) -> date:
    written = text(entry, "BookgDt/Dt", "BookgDt/DtTm", "ValDt/Dt", "ValDt/DtTm")
    day = values.day(written) if find(entry, "BookgDt", "ValDt") else otherwise
    if day is None:
        raise fault(entry, f"the entry's <BookgDt> is {written!r}, but must be like 2027-03-10")
    return day


def _parts(entry: Element) -> list[Element]:
    """An entry's payments (`TxDtls`), and those of its batches (`Btch`) that list none."""
    parts = []
    for details in find(entry, "NtryDtls"):
        parts += find(details, "TxDtls") or find(details, "Btch")
    return parts


def _transfers(entry: Element, parts: Sequence[Element]) -> list[Transfer]:
    total, remark = values.signed_amount(entry), text(entry, "AddtlNtryInf")
    if not parts:
        return [Transfer(amount=total, reference=remark, returned=_is_return(entry))]
    if len(parts) == 1:
        return [_transfer(entry, parts[0], total, remark)]

    def split(first_choice: str) -> list[Transfer]:
        return [_transfer(entry, each, _amount(entry, each, first_choice), "") for each in parts]

    charges = _charges(entry, parts)
    for path in _AMOUNTS:
        transfers = [each for each in split(path) if each.amount]
        gap = total - sum(each.amount for each in transfers)
        if not gap:
            return transfers
        if transfers and gap == -charges:
            return [*transfers, Transfer(amount=gap, reference="The bank's charges")]

    transfers = split(_AMOUNTS[0])
    listed = "; ".join(f"{euro(each.amount)} {each.name} {each.reference}" for each in transfers)
    batches = dict.fromkeys(batch for each in transfers for batch in each.batches)
    whole = Transfer(
        amount=total,
        reference=listed[:_LONGEST_REFERENCE],
        returned=_is_return(entry),
        unclear=True,
        batches=tuple(batches),
    )
    return [whole]


def _in_euro(parent: Element, *paths: str) -> list[Decimal]:
    return [values.amount(each) for each in find(parent, *paths) if each.get("Ccy") == "EUR"]


def _amount(entry: Element, part: Element, first_choice: str) -> Decimal:
    """The amount of a part in euros, or zero if it states none."""
    for path in (first_choice, *_AMOUNTS):
        if found := _in_euro(part, path):
            return values.sign(part, values.sign(entry)) * found[0]
    return Decimal(0)


def _charges(entry: Element, parts: Sequence[Element]) -> Decimal:
    """What the bank says that it has charged: for the whole entry, or else for its parts."""

    def of(element: Element) -> Decimal:
        each = _in_euro(element, "Chrgs/Amt", "Chrgs/Rcrd/Amt")
        return sum(each or _in_euro(element, "Chrgs/TtlChrgsAndTaxAmt"), Decimal(0))

    return of(entry) or sum((of(part) for part in parts), Decimal(0))


def _is_return(element: Element) -> bool:
    """Whether an entry, or a part of one, undoes an earlier payment."""
    return (
        values.is_true(text(element, "RvslInd"))
        or bool(find(element, "RtrInf"))
        or text(element, "BkTxCd/Domn/Fmly/SubFmlyCd") in _RETURNS
    )


def _batches(part: Element) -> tuple[str, ...]:
    """The block that a part names, or else the file."""
    details = part.getparent()
    assert details is not None
    for parent, path in (
        (part, "Refs/PmtInfId"),
        (details, "Btch/PmtInfId"),
        (part, "Refs/MsgId"),
        (details, "Btch/MsgId"),
    ):
        if name := _unless_placeholder(text(parent, path)):
            return (name,)
    return ()


def _transfer(entry: Element, part: Element, amount: Decimal, remark: str) -> Transfer:
    returned = _is_return(entry) or _is_return(part)
    other = "Dbtr" if (amount > 0) != returned else "Cdtr"
    lines = [printable(each.text or "") for each in find(part, "RmtInf/Ustrd")]
    words = [*texts(part, *_REFERENCES), *lines, text(part, "AddtlTxInf"), remark]
    known = (word.strip() for word in words if word.strip() not in ("", "NOTPROVIDED"))
    return Transfer(
        amount=amount,
        name=text(part, f"RltdPties/{other}/Nm", f"RltdPties/{other}/Pty/Nm")[:140],
        reference=" ".join(dict.fromkeys(known))[:_LONGEST_REFERENCE],
        returned=returned,
        bank_reference=_unless_placeholder(text(part, "Refs/AcctSvcrRef")),
        batches=_batches(part),
    )
