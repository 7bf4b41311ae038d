"""A file of SEPA credit transfers (pain.001)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from gateway.documents.pain import common
from gateway.documents.pain.common import Holder, put


@dataclass(frozen=True)
class Payment:
    """The transfer for one credit note or repayment. `text` is what its recipient reads."""

    document: str
    amount: Decimal
    recipient: Holder
    text: str


def batch_id(file: str, day: date) -> str:
    return f"{file}-{day:%m%d}"


def write(
    file: str,
    created: datetime,
    payer: Holder,
    payments: Sequence[Payment],
    *,
    day: date,
    version: str,
) -> bytes:
    """A file with one block, to be paid on `day`. `version` is 03 or 09."""
    amounts = [each.amount for each in payments]
    message = f"pain.001.001.{version}"
    body = common.start(message, "CstmrCdtTrfInitn", file, created, payer.name, amounts)
    block = put(body, "PmtInf")
    put(block, "PmtInfId", batch_id(file, day))
    put(block, "PmtMtd", "TRF")
    put(block, "BtchBookg", "false")
    common.put_totals(block, amounts)
    put(block, "PmtTpInf/SvcLvl/Cd", "SEPA")
    put(block, "ReqdExctnDt" if common.is_old_version(block) else "ReqdExctnDt/Dt", day)
    common.put_holder(block, "Dbtr", payer)
    common.put_bank(block, "Dbtr", payer)
    put(block, "ChrgBr", "SLEV")
    for each in payments:
        transfer = put(block, "CdtTrfTxInf")
        put(transfer, "PmtId/EndToEndId", each.document)
        common.put_amount(transfer, "Amt/InstdAmt", each.amount)
        if each.recipient.bic:  # banks refuse NOTPROVIDED here
            common.put_bank(transfer, "Cdtr", each.recipient)
        common.put_holder(transfer, "Cdtr", each.recipient)
        put(transfer, "RmtInf/Ustrd", common.latin(each.text, 140))
    return common.finish(body)
