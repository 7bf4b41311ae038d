"""Writing a SEPA direct debit file (pain.008)."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from lxml import etree

from gateway.market.money import euro

_LETTERS = str.maketrans(
    {"ß": "ss", "đ": "d", "Đ": "D", "ł": "l", "Ł": "L", "ø": "o", "Ø": "O", "&": "+"}
)


@dataclass(frozen=True)
class Holder:
    name: str
    iban: str
    bic: str | None


@dataclass(frozen=True)
class Collection:
    invoice: str
    amount: Decimal
    day: date
    debtor: Holder
    mandate: str
    signed: date
    scheme: str


def _latin(name: str) -> str:
    """In the characters that every SEPA bank takes."""
    letters = unicodedata.normalize("NFKD", name.translate(_LETTERS))
    bare = "".join(char for char in letters if not unicodedata.combining(char))
    return re.sub(r"[^A-Za-z0-9/?:().,'+ -]", ".", bare)[:70]


def _put(parent: etree._Element, path: str, text: object = None) -> etree._Element:
    namespace = etree.QName(parent).namespace
    for name in path.split("/"):
        parent = etree.SubElement(parent, f"{{{namespace}}}{name}")
    parent.text = None if text is None else str(text)
    return parent


def batch_id(file: str, day: date, scheme: str) -> str:
    return f"{file}-{day:%m%d}-{scheme}"


def write(
    file: str,
    created: datetime,
    creditor: Holder,
    creditor_id: str,
    collections: Sequence[Collection],
    version: str,
) -> bytes:
    """`version` is 02 or 08. There is a block for each day and scheme."""
    namespace = f"urn:iso:std:iso:20022:tech:xsd:pain.008.001.{version}"
    root = etree.Element(f"{{{namespace}}}Document", nsmap={None: namespace})
    body = _put(root, "CstmrDrctDbtInitn")

    def totals(parent: etree._Element, own: Sequence[Collection]) -> None:
        _put(parent, "NbOfTxs", len(own))
        _put(parent, "CtrlSum", euro(sum((each.amount for each in own), Decimal(0))))

    def agent(parent: etree._Element, role: str, holder: Holder) -> None:
        code = ("BIC" if version == "02" else "BICFI") if holder.bic else "Othr/Id"
        _put(parent, f"{role}Agt/FinInstnId/{code}", holder.bic or "NOTPROVIDED")

    def account(parent: etree._Element, role: str, holder: Holder) -> None:
        _put(parent, f"{role}/Nm", _latin(holder.name))
        _put(parent, f"{role}Acct/Id/IBAN", holder.iban)

    header = _put(body, "GrpHdr")
    _put(header, "MsgId", file)
    _put(header, "CreDtTm", f"{created:%Y-%m-%dT%H:%M:%SZ}")
    totals(header, collections)
    _put(header, "InitgPty/Nm", _latin(creditor.name))
    in_order = sorted(collections, key=lambda each: (each.day, each.scheme, each.invoice))
    for (day, scheme), group in groupby(in_order, lambda each: (each.day, each.scheme)):
        own, block = list(group), _put(body, "PmtInf")
        _put(block, "PmtInfId", batch_id(file, day, scheme))
        _put(block, "PmtMtd", "DD")
        _put(block, "BtchBookg", "false")
        totals(block, own)
        kind = _put(block, "PmtTpInf")
        _put(kind, "SvcLvl/Cd", "SEPA")
        _put(kind, "LclInstrm/Cd", scheme)
        _put(kind, "SeqTp", "RCUR")
        _put(block, "ReqdColltnDt", day)
        account(block, "Cdtr", creditor)
        agent(block, "Cdtr", creditor)
        _put(block, "ChrgBr", "SLEV")
        identity = _put(block, "CdtrSchmeId/Id/PrvtId/Othr")
        _put(identity, "Id", creditor_id)
        _put(identity, "SchmeNm/Prtry", "SEPA")
        for each in own:
            debit = _put(block, "DrctDbtTxInf")
            _put(debit, "PmtId/EndToEndId", each.invoice)
            _put(debit, "InstdAmt", euro(each.amount)).set("Ccy", "EUR")
            mandate = _put(debit, "DrctDbtTx/MndtRltdInf")
            _put(mandate, "MndtId", each.mandate)
            _put(mandate, "DtOfSgntr", each.signed)
            agent(debit, "Dbtr", each.debtor)
            account(debit, "Dbtr", each.debtor)
            _put(debit, "RmtInf/Ustrd", f"Invoice {each.invoice}")
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
