"""What a file of direct debits and a file of transfers have in common."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from lxml import etree

from gateway.market.addresses import Address
from gateway.market.money import euro

Element = etree._Element
_LETTERS = str.maketrans(
    {"ß": "ss", "đ": "d", "Đ": "D", "ł": "l", "Ł": "L", "ø": "o", "Ø": "O", "&": "+"}
    | {"æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "\u2019": "'", "\u2013": "-"}
)
# The versions of 2009, which call a BIC by another name than those of 2019
_OLD_VERSIONS = ("pain.008.001.02", "pain.001.001.03")


@dataclass(frozen=True)
class Holder:
    """The holder of an account."""

    name: str
    iban: str
    bic: str | None
    address: Address = field(default_factory=Address)


def latin(text: str, longest: int = 70) -> str:
    """A text in the characters that every SEPA bank takes."""
    letters = unicodedata.normalize("NFKD", text.translate(_LETTERS))
    bare = "".join(char for char in letters if not unicodedata.combining(char))
    return re.sub(r"[^A-Za-z0-9/?:().,'+ -]", ".", bare)[:longest]


def put(parent: Element, path: str, text: object = None) -> Element:
    """Append new elements along a path, and return the last."""
    namespace = etree.QName(parent).namespace
    for name in path.split("/"):
        parent = etree.SubElement(parent, f"{{{namespace}}}{name}")
    parent.text = None if text is None else str(text)
    return parent


def start(
    message: str, body_name: str, file: str, created: datetime, by: str, amounts: Sequence[Decimal]
) -> Element:
    """The body of a message such as `pain.001.001.09`, with its header."""
    namespace = f"urn:iso:std:iso:20022:tech:xsd:{message}"
    body = put(etree.Element(f"{{{namespace}}}Document", nsmap={None: namespace}), body_name)
    header = put(body, "GrpHdr")
    put(header, "MsgId", file)
    put(header, "CreDtTm", f"{created:%Y-%m-%dT%H:%M:%SZ}")
    put_totals(header, amounts)
    put(header, "InitgPty/Nm", latin(by))
    return body


def finish(body: Element) -> bytes:
    root = body.getroottree()
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def is_old_version(element: Element) -> bool:
    return str(etree.QName(element).namespace).endswith(_OLD_VERSIONS)


def put_totals(parent: Element, amounts: Sequence[Decimal]) -> None:
    put(parent, "NbOfTxs", len(amounts))
    put(parent, "CtrlSum", euro(sum(amounts, Decimal(0))))


def put_amount(parent: Element, path: str, amount: Decimal) -> None:
    put(parent, path, euro(amount)).set("Ccy", "EUR")


def put_bank(parent: Element, role: str, holder: Holder) -> None:
    """The bank of the `Dbtr` or the `Cdtr`."""
    if holder.bic:
        name = "BIC" if is_old_version(parent) else "BICFI"
        put(parent, f"{role}Agt/FinInstnId/{name}", holder.bic)
    else:
        put(parent, f"{role}Agt/FinInstnId/Othr/Id", "NOTPROVIDED")


def put_holder(parent: Element, role: str, holder: Holder) -> None:
    """The name, address and account of the `Dbtr` or the `Cdtr`.

    Banks take no address without a town and a country, so such a one is left out.
    """
    party, address = put(parent, role), holder.address
    put(party, "Nm", latin(holder.name))
    if address.town and address.country:
        postal = put(party, "PstlAdr")
        for name, text, longest in (
            ("StrtNm", address.street, 70),
            ("PstCd", address.postcode, 16),
            ("TwnNm", address.town, 35),
            ("Ctry", address.country, 2),
        ):
            if text:
                put(postal, name, latin(text, longest))
    put(parent, f"{role}Acct/Id/IBAN", holder.iban)
