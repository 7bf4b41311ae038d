"""A file of SEPA direct debits (pain.008)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from lxml import etree

from gateway.documents.pain import common
from gateway.documents.pain.common import Element, Holder, put
from gateway.documents.parse import parser


@dataclass(frozen=True)
class Mandate:
    """A mandate as the debtor's bank knows it."""

    id: str
    signed: date
    iban: str
    creditor_id: str
    creditor_name: str


@dataclass(frozen=True)
class Collection:
    """The debit for one invoice. `before` is the mandate as the debtor's last debit stated it."""

    invoice: str
    amount: Decimal
    day: date
    debtor: Holder
    mandate: str
    signed: date
    before: Mandate | None = None


def batch_id(file: str, day: date, scheme: str) -> str:
    return f"{file}-{day:%m%d}-{scheme}"


def write(
    file: str,
    created: datetime,
    creditor: Holder,
    creditor_id: str,
    collections: Sequence[Collection],
    *,
    scheme: str,
    version: str,
) -> bytes:
    """A file in one scheme, CORE or B2B, with a block for each day. `version` is 02 or 08."""
    amounts = [each.amount for each in collections]
    message = f"pain.008.001.{version}"
    body = common.start(message, "CstmrDrctDbtInitn", file, created, creditor.name, amounts)
    in_order = sorted(collections, key=lambda each: (each.day, each.invoice))
    for day, group in groupby(in_order, lambda each: each.day):
        own, block = list(group), put(body, "PmtInf")
        put(block, "PmtInfId", batch_id(file, day, scheme))
        put(block, "PmtMtd", "DD")
        put(block, "BtchBookg", "false")
        common.put_totals(block, [each.amount for each in own])
        kind = put(block, "PmtTpInf")
        put(kind, "SvcLvl/Cd", "SEPA")
        put(kind, "LclInstrm/Cd", scheme)
        put(kind, "SeqTp", "RCUR")
        put(block, "ReqdColltnDt", day)
        common.put_holder(block, "Cdtr", creditor)
        common.put_bank(block, "Cdtr", creditor)
        put(block, "ChrgBr", "SLEV")
        _put_creditor_id(put(block, "CdtrSchmeId"), creditor_id)
        for each in own:
            name = common.latin(creditor.name)
            mandate = Mandate(each.mandate, each.signed, each.debtor.iban, creditor_id, name)
            _put_debit(block, each, mandate)
    return common.finish(body)


def _put_creditor_id(parent: Element, creditor_id: str) -> None:
    identity = put(parent, "Id/PrvtId/Othr")
    put(identity, "Id", creditor_id)
    put(identity, "SchmeNm/Prtry", "SEPA")


def _put_debit(block: Element, collection: Collection, mandate: Mandate) -> None:
    debit = put(block, "DrctDbtTxInf")
    put(debit, "PmtId/EndToEndId", collection.invoice)
    common.put_amount(debit, "InstdAmt", collection.amount)
    about_mandate = put(debit, "DrctDbtTx/MndtRltdInf")
    put(about_mandate, "MndtId", mandate.id)
    put(about_mandate, "DtOfSgntr", mandate.signed)
    if collection.before:
        _put_amendment(about_mandate, collection.before, mandate)
    common.put_bank(debit, "Dbtr", collection.debtor)
    common.put_holder(debit, "Dbtr", collection.debtor)
    put(debit, "RmtInf/Ustrd", f"Invoice {collection.invoice}")


def _put_amendment(parent: Element, before: Mandate, now: Mandate) -> None:
    """Say what has changed in a mandate. One with a new id and a new signature is a new one."""
    is_new = before.id != now.id and before.signed != now.signed
    other_name = before.creditor_name != now.creditor_name
    other_id = before.creditor_id != now.creditor_id
    if is_new or not (other_name or other_id or before.id != now.id or before.iban != now.iban):
        return
    put(parent, "AmdmntInd", "true")
    changes = put(parent, "AmdmntInfDtls")
    if before.id != now.id:
        put(changes, "OrgnlMndtId", before.id)
    if other_name or other_id:
        creditor = put(changes, "OrgnlCdtrSchmeId")
        if other_name:
            put(creditor, "Nm", before.creditor_name)
        if other_id:
            _put_creditor_id(creditor, before.creditor_id)
    if before.iban != now.iban:
        put(changes, "OrgnlDbtrAcct/Id/Othr/Id", "SMNDA")  # "same mandate, new debtor account"


def mandates_in(content: bytes) -> dict[str, Mandate]:
    """For each invoice in a file that the office has written, the mandate that it states."""

    def text(parent: Element, path: str) -> str:
        return parent.findtext("/".join(f"{{*}}{step}" for step in path.split("/")), "")

    mandates = {}
    for block in etree.fromstring(content, parser()).iter("{*}PmtInf"):
        for debit in block.iter("{*}DrctDbtTxInf"):
            mandates[text(debit, "PmtId/EndToEndId")] = Mandate(
                id=text(debit, "DrctDbtTx/MndtRltdInf/MndtId"),
                signed=date.fromisoformat(text(debit, "DrctDbtTx/MndtRltdInf/DtOfSgntr")),
                iban=text(debit, "DbtrAcct/Id/IBAN"),
                creditor_id=text(block, "CdtrSchmeId/Id/PrvtId/Othr/Id"),
                creditor_name=text(block, "Cdtr/Nm"),
            )
    return mandates
