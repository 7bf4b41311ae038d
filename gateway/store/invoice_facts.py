"""What an e-invoice says beyond the invoice's own XML, as it was when the invoice was sent."""

from dataclasses import dataclass

from sqlalchemy import Text

from gateway.store.rows import Rows, key, required


@dataclass(frozen=True)
class InvoiceFacts:
    """`document` is the hash of the XML that was sent, and `facts` is JSON."""

    document: str
    facts: str


INVOICE_FACTS = Rows("invoice_facts", InvoiceFacts, key("document", Text), required("facts", Text))
