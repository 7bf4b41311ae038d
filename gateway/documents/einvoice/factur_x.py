"""Factur-X: an invoice's PDF as PDF/A-3, with its EN 16931 XML inside.

The library's own function for this stamps the file with the system's time and sets no colour
profile. Here the same invoice gives the same bytes, as a repeated delivery needs.
"""

import io
import struct
from datetime import UTC, datetime
from functools import cache

import facturx
from lxml import etree
from PIL import ImageCms
from pypdf import PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    IndirectObject,
    NameObject,
    NumberObject,
    PdfObject,
    StreamObject,
    TextStringObject,
)

from gateway.documents import invoice_words, pdf
from gateway.documents.einvoice import syntaxes
from gateway.documents.sent_invoice import SentInvoice

_XML_NAME = "factur-x.xml"


def render(invoice: SentInvoice) -> bytes:
    xml = syntaxes.cii(invoice)
    pages = pdf.render(invoice.document, invoice.facts)
    assert invoice.document.created is not None
    created = invoice.document.created.astimezone(UTC)
    writer = PdfWriter(clone_from=PdfReader(io.BytesIO(pages)))
    writer.pdf_header = "%PDF-1.7"
    writer.metadata = None  # PDF/A has it in XMP
    attachment = _attachment(writer, xml, created)
    names = _dictionary(Names=ArrayObject([TextStringObject(_XML_NAME), attachment]))
    metadata = _stream(_xmp(invoice, created), Type=_name("Metadata"), Subtype=_name("XML"))
    writer.root_object.update(
        _dictionary(
            AF=ArrayObject([attachment]),
            Names=_dictionary(EmbeddedFiles=names),
            Metadata=writer._add_object(metadata),
            OutputIntents=ArrayObject([_output_intent(writer)]),
        )
    )
    out = io.BytesIO()
    writer.write(out)
    return out.getvalue()


def _name(text: str) -> NameObject:
    return NameObject(f"/{text}")


def _dictionary(**entries: PdfObject) -> DictionaryObject:
    return DictionaryObject({_name(key): value for key, value in entries.items()})


def _stream(content: bytes, **entries: PdfObject) -> StreamObject:
    stream = StreamObject()
    stream.set_data(content)
    stream.update(_dictionary(**entries))
    return stream


def _attachment(writer: PdfWriter, xml: bytes, created: datetime) -> IndirectObject:
    """The XML as an "alternative" of the pages, which is what Germany demands and France allows."""
    changed = TextStringObject(f"D:{created:%Y%m%d%H%M%S}+00'00'")
    stream = _stream(
        xml,
        Type=_name("EmbeddedFile"),
        Subtype=_name("text/xml"),
        Params=_dictionary(ModDate=changed, Size=NumberObject(len(xml))),
    )
    content = writer._add_object(stream.flate_encode())
    return writer._add_object(
        _dictionary(
            Type=_name("Filespec"),
            F=TextStringObject(_XML_NAME),
            UF=TextStringObject(_XML_NAME),
            Desc=TextStringObject("The invoice by EN 16931"),
            AFRelationship=_name("Alternative"),
            EF=_dictionary(F=content, UF=content),
        )
    )


def _xmp(invoice: SentInvoice, created: datetime) -> bytes:
    """The metadata that declares the file as PDF/A-3b and as Factur-X."""
    title = invoice_words.title(invoice.document, invoice.facts)
    root = facturx.generate_xmp_object(
        {
            "pdfa3_flavor": "B",
            "title": title,
            "author": invoice.bill.payee_name,
            "subject": title,
            "producer": "Tieline",
            "creator_tool": "Tieline",
            "timestamp": created.isoformat(timespec="seconds"),
            "urn": "urn:factur-x:pdfa:CrossIndustryDocument:invoice:1p0#",
            "documenttype": "INVOICE",
            "xml_filename": _XML_NAME,
            "xmp_level": "EN 16931",
            "version": "1.0",
        }
    )
    body = etree.tostring(root, encoding="unicode")
    head = '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>'
    return f'{head}\n{body}\n<?xpacket end="w"?>'.encode()


def _output_intent(writer: PdfWriter) -> DictionaryObject:
    """PDF/A must say what its colours mean."""
    return _dictionary(
        Type=_name("OutputIntent"),
        S=_name("GTS_PDFA1"),
        OutputConditionIdentifier=TextStringObject("sRGB"),
        DestOutputProfile=writer._add_object(_stream(_srgb(), N=NumberObject(3))),
    )


@cache
def _srgb() -> bytes:
    """The sRGB profile, with a fixed date in its header in place of the time of its making."""
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    return profile[:24] + struct.pack(">6H", 2000, 1, 1, 0, 0, 0) + profile[36:]
