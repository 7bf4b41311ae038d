"""An invoice as a PDF, drawn from what was sent. The same invoice gives the same bytes."""

import io
import threading
import unicodedata
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, KeepTogether, Paragraph, SimpleDocTemplate, Spacer, Table

from gateway.documents import invoice_words
from gateway.documents.invoice_words import euro
from gateway.documents.messages import Bill, Document
from gateway.documents.sent_invoice import Facts
from gateway.market.profile import plain

_MARGIN, _WIDTH, _GREY = 20 * mm, 170 * mm, colors.Color(0.35, 0.35, 0.35)
_TEXT = ParagraphStyle("text", fontName="Regular", fontSize=9.5, leading=12.5)
_TITLE = ParagraphStyle("title", _TEXT, fontName="Bold", fontSize=18, leading=24)
_FLUSH: list[Any] = [
    ("FONT", (0, 0), (-1, -1), "Regular", 9.5, 12.5),
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ("LEFTPADDING", (0, 0), (0, -1), 0),
    ("RIGHTPADDING", (-1, 0), (-1, -1), 0),
]
_ONE_AT_A_TIME = threading.Lock()  # the library's fonts are shared, and keep state


@cache
def _load_fonts() -> None:
    folder = files("font_source_sans_pro") / "files"
    for name in ("Regular", "Bold"):
        pdfmetrics.registerFont(TTFont(name, str(folder / f"SourceSansPro-{name}.ttf")))


def _safe(text: str) -> str:
    return escape(unicodedata.normalize("NFC", text)).replace("\n", "<br/>")


def _company(label: str, name: str, address: str, eic: str, vat_id: str) -> Paragraph:
    lines = [address, f"EIC {eic}", vat_id and f"VAT no. {vat_id}"]
    rest = _safe("\n".join(filter(None, lines)))
    head = (
        f'<font size="8" color="#595959">{label}</font><br/><font name="Bold">{_safe(name)}</font>'
    )
    return Paragraph(f"{head}<br/>{rest}", _TEXT)


def _head(document: Document, bill: Bill, title: str) -> list[Flowable]:
    companies = [
        _company("From", bill.payee_name, bill.payee_address, bill.payee, bill.payee_vat_id),
        _company(
            "To", bill.customer_name, bill.customer_address, document.receiver, bill.customer_vat_id
        ),
    ]
    facts = {"Date of issue": f"{bill.issued}", "Due date": f"{bill.due}"}
    if bill.delivery:
        days = bill.delivery.days()
        first, last = days[0], days[-1]
        facts["Period of supply"] = f"{first}" if first == last else f"{first} to {last}"
    if bill.refers_to:
        facts["Refers to"] = bill.refers_to
    labels = [("FONTSIZE", (0, 0), (-1, 0), 8), ("TEXTCOLOR", (0, 0), (-1, 0), _GREY)]
    close = [("TOPPADDING", (0, 0), (-1, -1), 0), ("BOTTOMPADDING", (0, 0), (-1, -1), 0)]
    return [
        Table([companies], [_WIDTH / 2] * 2, style=_FLUSH),
        Spacer(0, 10 * mm),
        Paragraph(_safe(title), _TITLE),
        Spacer(0, 3 * mm),
        Table(
            [list(facts), list(facts.values())],
            [_WIDTH / 4] * len(facts),
            style=_FLUSH + labels + close,
            hAlign="LEFT",
        ),
        Spacer(0, 7 * mm),
    ]


def _lines(bill: Bill) -> Table:
    rows: list[list[Any]] = [["No.", "Description", "Month", "MWh", "VAT", "Net, EUR"]]
    for number, line in enumerate(bill.lines, 1):
        source = _safe(invoice_words.source(line))
        text = f'{_safe(line.description)}<br/><font size="7.5" color="#595959">{source}</font>'
        mwh = "" if line.mwh is None else f"{Decimal(plain(line.mwh)):,f}"
        month = f"{line.month:%Y-%m}" if line.month else ""
        percent = f"{plain(line.vat_percent or Decimal(0))} %"
        rows.append([number, Paragraph(text, _TEXT), month, mwh, percent, euro(line.net)])
    style = [
        ("FONTNAME", (0, 0), (-1, 0), "Bold"),
        ("ALIGN", (3, 0), (-1, -1), "RIGHT"),
        ("LINEBELOW", (0, 0), (-1, 0), 0.8, colors.black),
        ("LINEBELOW", (0, 1), (-1, -1), 0.25, colors.lightgrey),
    ]
    widths = [width * mm for width in (8, 92, 16, 16, 12, 26)]
    return Table(rows, widths, repeatRows=1, style=_FLUSH + style)


def _totals(bill: Bill) -> Table:
    rows = [["Net", euro(bill.net)]]
    for rate in bill.rates:
        percent = plain(rate.percent or Decimal(0))
        rows.append([f"VAT at {percent} % on {euro(rate.net)}", euro(rate.vat)])
    rows.append(["Total, EUR", euro(bill.gross)])
    bold = [len(rows) - 1]
    if bill.settled:
        rows += [["Already settled", euro(-bill.settled)], ["Open, EUR", euro(bill.open)]]
        bold.append(len(rows) - 1)
    style = [*_FLUSH, ("ALIGN", (1, 0), (1, -1), "RIGHT")]
    for row in bold:
        style.append(("FONTNAME", (0, row), (-1, row), "Bold"))
        style.append(("LINEABOVE", (0, row), (-1, row), 0.8, colors.black))
    return Table(rows, [56 * mm, 30 * mm], style=style, hAlign="RIGHT")


def _draw(document: Document, bill: Bill, facts: Facts, pages: int) -> tuple[bytes, int]:
    title = invoice_words.title(document, facts)
    notes = [bill.vat_note, invoice_words.how_to_pay(document, facts)]
    notes += invoice_words.notes(bill, facts)
    end: list[Flowable] = [Spacer(0, 3 * mm), _totals(bill), Spacer(0, 6 * mm)]
    end += [Paragraph(_safe(note), _TEXT) for note in notes if note]

    def footer(canvas: Canvas, _: object) -> None:
        canvas.setFont("Regular", 8)
        canvas.setFillColor(_GREY)
        canvas.drawString(_MARGIN, 12 * mm, title)
        canvas.drawRightString(
            _MARGIN + _WIDTH, 12 * mm, f"Page {canvas.getPageNumber()} of {pages}"
        )

    out, margin = io.BytesIO(), _MARGIN - 6  # a frame has 6 points of padding
    template = SimpleDocTemplate(
        out,
        pagesize=A4,
        leftMargin=margin,
        rightMargin=margin,
        topMargin=margin,
        bottomMargin=margin,
        title=title,
        author=bill.payee_name,
        initialFontName="Regular",
        invariant=True,
    )
    story = [*_head(document, bill, title), _lines(bill), KeepTogether(end)]
    template.build(story, onFirstPage=footer, onLaterPages=footer)
    return out.getvalue(), template.page


def render(document: Document, facts: Facts) -> bytes:
    assert document.bill is not None
    with _ONE_AT_A_TIME:
        _load_fonts()
        content, pages = _draw(document, document.bill, facts, 1)
        return content if pages == 1 else _draw(document, document.bill, facts, pages)[0]
