"""The invoices whose due date an exclusion has brought forward."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Date, ForeignKey, Text

from gateway.store.rows import Rows, key, required


@dataclass(frozen=True)
class CallIn:
    """`usual_due` is when the invoice would be due without the exclusion."""

    invoice: str
    usual_due: date


CALL_INS = Rows(
    "call_ins",
    CallIn,
    key("invoice", Text, ForeignKey("invoices.id")),
    required("usual_due", Date),
)
