"""The identifiers on invoices and in bank files. Each is returned in its compact form."""

import re
from importlib import import_module
from typing import Annotated

from pydantic import AfterValidator


def _checked(module: str, text: str, what: str, **options: bool) -> str:
    try:
        return str(import_module(f"stdnum.{module}").validate(text, **options))
    except ValueError as error:
        wrong_digits = type(error).__name__ == "InvalidChecksum"
        cause = "its check digits are wrong" if wrong_digits else "its form or length is wrong"
        raise ValueError(f"{text!r} is no {what}: {cause}") from None


def iban(text: str) -> str:
    return _checked("iban", text, "IBAN", check_country=False)


def bic(text: str) -> str:
    return _checked("bic", text, "BIC")


def vat_id(text: str) -> str:
    return _checked("vatin", text, "VAT number with its country's letters")


def creditor_id(text: str) -> str:
    return _checked("eu.at_02", text, "SEPA creditor identifier")


def mandate(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9+?/:().,'-]{1,35}", text) or "" in text.split("/"):
        raise ValueError(f"{text!r} is no mandate reference: up to 35 letters, digits and -./")
    return text


def address_line(text: str) -> str:
    if not text.strip() or len(text) > 70 or not text.isprintable():
        raise ValueError("a line of an address has 1 to 70 characters")
    return text.strip()


Iban = Annotated[str, AfterValidator(iban)]
Bic = Annotated[str, AfterValidator(bic)]
VatId = Annotated[str, AfterValidator(vat_id)]
CreditorId = Annotated[str, AfterValidator(creditor_id)]
AddressLine = Annotated[str, AfterValidator(address_line)]
