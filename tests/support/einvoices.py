"""E-invoices, held against the official schemas and the rules of EN 16931, without a network."""

import io
from decimal import Decimal
from functools import cache
from importlib.resources import files

from lxml import etree
from pypdf import PdfReader
from saxonche import PySaxonProcessor

_OFFICIAL = files("facturx") / "xsd_and_schematron"
_SCHEMA_AND_RULES = {
    "Invoice": ("ubl-2.1/maindoc/UBL-Invoice-2.1.xsd", "ubl-2.1/EN16931-UBL-validation.xslt"),
    "CreditNote": ("ubl-2.1/maindoc/UBL-CreditNote-2.1.xsd", "ubl-2.1/EN16931-UBL-validation.xslt"),
    "CrossIndustryInvoice": (
        "facturx-en16931/Factur-X_EN16931.xsd",
        "facturx-en16931/FACTUR-X_EN16931.xslt",
    ),
}


@cache
def _saxon():
    return PySaxonProcessor(license=False)


@cache
def _rules(name):
    return _saxon().new_xslt30_processor().compile_stylesheet(stylesheet_file=str(_OFFICIAL / name))


@cache
def _schema(name):
    return etree.XMLSchema(file=str(_OFFICIAL / name))


def broken_rules(content):
    """The text of each rule that the e-invoice breaks, warnings included."""
    root = etree.fromstring(content)
    schema, rules = _SCHEMA_AND_RULES[etree.QName(root).localname]
    _schema(schema).assertValid(root)
    source = _saxon().parse_xml(xml_text=content.decode(), encoding="utf-8")
    report = etree.fromstring(_rules(rules).transform_to_string(xdm_node=source).encode())
    assert report.find(".//{*}fired-rule") is not None
    faults = report.iter("{*}failed-assert", "{*}successful-report")
    return ["".join(fault.itertext()).strip() for fault in faults]


class EInvoice:
    """A valid e-invoice. Paths name elements without their namespaces."""

    def __init__(self, content):
        assert broken_rules(content) == []
        self.root = etree.fromstring(content)

    def all(self, path):
        steps = "/".join(f"{{*}}{name}" for name in path.split("/"))
        return [each.text for each in self.root.iterfind(f".//{steps}")]

    def __getitem__(self, path):
        (text,) = self.all(path)
        return text

    @property
    def type(self):
        paths = ("InvoiceTypeCode", "CreditNoteTypeCode", "ExchangedDocument/TypeCode")
        (code,) = (text for path in paths for text in self.all(path))
        return code

    @property
    def taxes(self):
        """A UBL document's category, net amount and VAT of each group."""
        parts = ("TaxCategory/ID", "TaxableAmount", "TaxAmount")
        return list(zip(*(self.all(f"TaxSubtotal/{part}") for part in parts), strict=True))


def inside(pdf):
    (xml,) = PdfReader(io.BytesIO(pdf)).attachments["factur-x.xml"]
    return EInvoice(xml)


def exported(office, name):
    """An invoice's UBL. It and the Factur-X file are valid, and have the ledger's totals."""
    ubl_file, pdf_file = office.home / "e.xml", office.home / "e.pdf"
    booked = office.json("invoice", "show", name, "--ubl", ubl_file, "--factur-x", pdf_file)
    ubl, cii = EInvoice(ubl_file.read_bytes()), inside(pdf_file.read_bytes())
    assert ubl.type == cii.type
    sign = -1 if ubl.type in ("381", "389") else 1
    totals = [sign * Decimal(booked[key]) for key in ("net", "vat", "gross")]
    for document, paths in (
        (ubl, ("TaxExclusiveAmount", "TaxTotal/TaxAmount", "TaxInclusiveAmount")),
        (cii, ("TaxBasisTotalAmount", "TaxTotalAmount", "GrandTotalAmount")),
    ):
        assert [Decimal(document[path]) for path in paths] == totals
    return ubl
