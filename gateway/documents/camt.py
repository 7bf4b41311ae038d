"""Reading a bank's statements (camt.053) and notifications (camt.054), in any version."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from lxml import etree

from gateway.documents.parse import parse
from gateway.market import banking
from gateway.market.money import euro
from gateway.market.rulebook import Section
from gateway.market.time import YEARS
from gateway.text import printable

_Element = etree._Element
_REFERENCES = (
    "Refs/EndToEndId",
    "RmtInf/Strd/CdtrRefInf/Ref",
    "RmtInf/Strd/RfrdDocInf/Nb",
    "RmtInf/Strd/AddtlRmtInf",
)


class Transfer(Section):
    """Money that went out is negative. An `unclear` one has details that do not add up to it."""

    amount: Decimal
    name: str = ""
    reference: str = ""
    returned: bool = False
    unclear: bool = False


class Entry(Section):
    """Its transfers add up to its amount. `batch` names the debit file that it collects."""

    day: date
    bank_reference: str = ""
    batch: str = ""
    transfers: tuple[Transfer, ...]

    @property
    def amount(self) -> Decimal:
        return sum((each.amount for each in self.transfers), Decimal(0))


class Statement(Section):
    """`pending` counts the entries that the bank has not booked yet."""

    id: str
    notification: bool = False
    iban: str
    entries: tuple[Entry, ...]
    pending: int = 0


def _all(parent: _Element, path: str) -> list[_Element]:
    return parent.findall("/".join(f"{{*}}{step}" for step in path.split("/")))


def _texts(parent: _Element, *paths: str) -> Iterator[str]:
    for path in paths:
        for element in _all(parent, path):
            if text := printable(" ".join((element.text or "").split())):
                yield text


def _text(parent: _Element, *paths: str) -> str:
    return next(_texts(parent, *paths), "")


def _fault(element: _Element, text: str) -> ValueError:
    return ValueError(f"line {element.sourceline}: {text}")


def read(content: bytes) -> list[Statement]:
    """A ValueError says where the file is faulty, and how."""
    root, fault, *_ = parse(content)
    if root is None or fault:
        raise ValueError(str(fault).removesuffix("."))
    found = _all(root, "BkToCstmrStmt/Stmt") + _all(root, "BkToCstmrDbtCdtNtfctn/Ntfctn")
    if not found:
        raise ValueError("it holds no statement (camt.053) and no notification (camt.054)")
    return [_statement(each) for each in found]


def _statement(element: _Element) -> Statement:
    name, currency = _text(element, "Id"), _text(element, "Acct/Ccy")
    if not name:
        raise _fault(element, "the statement has no <Id>")
    if currency not in ("", "EUR"):
        raise _fault(element, f"the account is in {currency}, and the books are in EUR")
    try:
        iban = banking.iban(_text(element, "Acct/Id/IBAN"))
    except ValueError as error:
        raise _fault(element, f"the account {error}") from None
    listed = _all(element, "Ntry")
    entries = tuple(_entry(each) for each in listed if _is_booked(each))
    balances = {_text(each, "Tp/CdOrPrtry/Cd"): each for each in _all(element, "Bal")}
    opening, closing = balances.get("OPBD", balances.get("PRCD")), balances.get("CLBD")
    if opening is not None and closing is not None:
        change, total = _signed(closing) - _signed(opening), sum(each.amount for each in entries)
        if change != total:
            raise _fault(
                closing,
                f"the balance changes by {euro(change)} EUR, but the entries add up to "
                f"{euro(Decimal(total))}. Fetch the whole statement again",
            )
    return Statement(
        id=name,
        notification=etree.QName(element).localname == "Ntfctn",
        iban=iban,
        entries=entries,
        pending=len(listed) - len(entries),
    )


def _is_booked(entry: _Element) -> bool:
    status = _text(entry, "Sts/Cd", "Sts")
    if status not in ("BOOK", "PDNG", "INFO", "FUTR"):
        raise _fault(entry, f"the entry's <Sts> is {status!r}, but must be BOOK, PDNG or INFO")
    return status == "BOOK"


def _amount(element: _Element) -> Decimal:
    text, currency = (element.text or "").strip(), element.get("Ccy")
    if currency != "EUR":
        raise _fault(element, f"the amount is in {currency or 'no currency'}, not in EUR")
    if not re.fullmatch(r"\+?([0-9]{1,13}(\.[0-9]{0,2}0*)?|\.[0-9]{1,2}0*)", text):
        raise _fault(element, f"{text[:40]!r} is not an amount such as 1234.50")
    return Decimal(text).quantize(Decimal("0.01"))


def _sign(element: _Element, otherwise: int | None = None) -> int:
    sign = {"CRDT": 1, "DBIT": -1, "": otherwise}.get(_text(element, "CdtDbtInd"))
    if sign is None:
        raise _fault(element, "<CdtDbtInd> must be CRDT or DBIT")
    return sign


def _signed(element: _Element) -> Decimal:
    amounts = _all(element, "Amt")
    if len(amounts) != 1:
        raise _fault(element, "there must be one <Amt> here")
    return _sign(element) * _amount(amounts[0])


def _day(entry: _Element) -> date:
    text = _text(entry, "BookgDt/Dt", "BookgDt/DtTm", "ValDt/Dt", "ValDt/DtTm")
    try:
        day = date.fromisoformat(text[:10])
    except ValueError:
        day = None
    if day is None or day.year not in YEARS:
        raise _fault(entry, f"the entry's <BookgDt> is {text!r}, but must be like 2027-03-10")
    return day


def _entry(element: _Element) -> Entry:
    amount, details = _signed(element), _all(element, "NtryDtls/TxDtls")
    remark, reversal = _text(element, "AddtlNtryInf"), _text(element, "RvslInd") in ("true", "1")
    transfers = [Transfer(amount=amount, reference=remark, returned=reversal)]
    if len(details) == 1:
        transfers = [_transfer(details[0], amount, remark, reversal=reversal)]
    elif details:
        parts = [_part(each, _sign(element)) for each in details]
        transfers = [
            _transfer(d, part, "", reversal=reversal)
            for d, part in zip(details, parts, strict=True)
        ]
        if not all(parts) or sum(parts) != amount:
            text = "; ".join(
                f"{euro(each.amount)} {each.name} {each.reference}" for each in transfers
            )
            transfers = [Transfer(amount=amount, reference=text[:2000], unclear=True)]
    reference = _text(element, "AcctSvcrRef")
    if len(details) == 1:
        reference = reference or _text(details[0], "Refs/AcctSvcrRef")
    return Entry(
        day=_day(element),
        bank_reference="" if reference in ("NOTPROVIDED", "NONREF") else reference,
        batch=_text(element, "NtryDtls/Btch/PmtInfId"),
        transfers=tuple(transfers),
    )


def _part(details: _Element, sign: int) -> Decimal:
    found = _all(details, "Amt") + _all(details, "AmtDtls/TxAmt/Amt")
    in_euro = [each for each in found if each.get("Ccy") == "EUR"]
    return _sign(details, sign) * _amount(in_euro[0]) if in_euro else Decimal(0)


def _transfer(details: _Element, amount: Decimal, remark: str, *, reversal: bool) -> Transfer:
    returned = reversal or bool(_all(details, "RtrInf"))
    other = "Dbtr" if (amount > 0) != returned else "Cdtr"
    lines = [printable(each.text or "") for each in _all(details, "RmtInf/Ustrd")]
    words = [*_texts(details, *_REFERENCES), *lines, _text(details, "AddtlTxInf"), remark]
    known = (word.strip() for word in words if word.strip() not in ("", "NOTPROVIDED"))
    return Transfer(
        amount=amount,
        name=_text(details, f"RltdPties/{other}/Nm", f"RltdPties/{other}/Pty/Nm")[:140],
        reference=" ".join(dict.fromkeys(known))[:2000],
        returned=returned,
    )
