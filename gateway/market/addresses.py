"""Postal addresses, as invoices and bank files need them."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Annotated

from pydantic import AfterValidator

# VAT numbers, and habit, spell these countries otherwise than ISO 3166 does.
_ISO_CODES = {"EL": "GR", "XI": "GB", "UK": "GB"}
_KOSOVO = "XK"  # in use at banks, though ISO has not assigned it


@dataclass(frozen=True, kw_only=True)
class Address:
    """An address as free `lines`, as fields, or as both. What is unknown is empty."""

    lines: tuple[str, ...] = ()
    street: str = ""
    postcode: str = ""
    town: str = ""
    country: str = ""

    def printed(self) -> str:
        """The address as it stands on a letter: its free lines, or else its fields."""
        if self.lines or not (self.street or self.town):
            return "\n".join(self.lines)
        place = f"{self.postcode} {self.town}".strip()
        return "\n".join(line for line in (self.street, place, self.country) if line)

    @property
    def reaches_a_door(self) -> bool:
        return bool(self.lines or (self.street and self.town))


@cache
def _countries() -> frozenset[str]:
    table = (files("tzdata") / "zoneinfo" / "iso3166.tab").read_text(encoding="utf-8")
    codes = {line[:2] for line in table.splitlines() if not line.startswith("#")}
    return frozenset(codes | {_KOSOVO})


def known_country(text: str | None) -> str:
    """The ISO 3166 code that these two letters stand for, or "" if there is none."""
    code = (text or "").strip().upper()
    code = _ISO_CODES.get(code, code)
    return code if code in _countries() else ""


def country(text: str) -> str:
    code = known_country(text)
    if not code:
        raise ValueError(f"{text!r} is no country; use two letters, such as AT")
    return code


def _field(text: str, what: str, longest: int) -> str:
    """The lengths are those of ISO 20022, so that a bank file can hold each field whole."""
    text = " ".join(text.split())
    if not text or len(text) > longest or not text.isprintable():
        raise ValueError(f"a {what} has 1 to {longest} printable characters")
    return text


def street(text: str) -> str:
    return _field(text, "street", 70)


def postcode(text: str) -> str:
    return _field(text, "postcode", 16)


def town(text: str) -> str:
    return _field(text, "town", 35)


Street = Annotated[str, AfterValidator(street)]
Postcode = Annotated[str, AfterValidator(postcode)]
Town = Annotated[str, AfterValidator(town)]
Country = Annotated[str, AfterValidator(country)]
