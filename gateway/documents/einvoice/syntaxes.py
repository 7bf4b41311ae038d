"""The two XML syntaxes of EN 16931.

The library's own check by the norm's rules is always off, as it would send the invoice to a server.
"""

import facturx

from gateway.documents.einvoice import terms
from gateway.documents.sent_invoice import SentInvoice

_OPTIONS = {"level": "en16931", "check_xsd": False, "check_schematron": False}


def ubl(invoice: SentInvoice) -> bytes:
    """The invoice as UBL 2.1."""
    return bytes(facturx.generate_ubl_xml(terms.of(invoice), **_OPTIONS))


def cii(invoice: SentInvoice) -> bytes:
    """The invoice as a Cross Industry Invoice, which is the XML inside a Factur-X file."""
    return bytes(facturx.generate_cii_xml(terms.of(invoice), **_OPTIONS))
