"""A party's address, VAT treatment, account and mandate."""

from dataclasses import replace
from typing import Any

from gateway.errors import Refusal
from gateway.market import addresses, banking
from gateway.market.time import day_of
from gateway.office.accounts import books
from gateway.office.accounts.commands import SetBilling
from gateway.office.common.step import Step
from gateway.store.bank import BILLING, Billing
from gateway.store.parties import known

_CHECKS = {
    "street": addresses.street,
    "postcode": addresses.postcode,
    "town": addresses.town,
    "country": addresses.country,
    "vat_id": banking.vat_id,
    "iban": banking.iban,
    "bic": banking.bic,
    "mandate": banking.mandate,
}
_MOST_ADDRESS_LINES = 6


def set_billing(step: Step, command: SetBilling) -> None:
    """Change a party's billing details, if they are valid and fit together."""
    before = books.details(step, known(step.db, command.eic).eic)
    try:
        changes = _normalised_changes(command)
    except ValueError as error:
        raise Refusal(f"{error}.") from None
    if command.country is None and changes.get("vat_id") and not before.country:
        changes["country"] = addresses.known_country(changes["vat_id"][:2]) or None
    details = replace(_without_the_old_address(before, changes), **changes)
    _check(step, details)
    BILLING.remove(step.db, before)
    BILLING.add(step.db, details)


def _without_the_old_address(before: Billing, changes: dict[str, Any]) -> Billing:
    """A new address in one form, lines or fields, replaces the old one in the other form."""
    if changes.get("address"):
        return replace(before, street=None, postcode=None, town=None)
    if changes.get("street") and changes.get("town", before.town):
        return replace(before, address="")
    if changes.get("town") and changes.get("street", before.street):
        return replace(before, address="")
    return before


def _normalised_changes(command: SetBilling) -> dict[str, Any]:
    """The fields that the command sets, as they are stored. An invalid one raises ValueError."""
    changes = command.model_dump(exclude={"eic"}, exclude_none=True)
    for name, check in _CHECKS.items():
        if name in changes:
            changes[name] = check(changes[name]) if changes[name] else None
    if command.address is not None:
        lines = [banking.address_line(line) for line in command.address if line]
        changes["address"] = "\n".join(lines)
    return changes


def _check(step: Step, details: Billing) -> None:
    if details.address.count("\n") >= _MOST_ADDRESS_LINES:
        raise Refusal(f"An address has at most {_MOST_ADDRESS_LINES} lines.")
    if details.vat == "reverse-charge" and not details.vat_id:
        raise Refusal("Reverse charge needs the party's VAT number. Give it with --vat-id.")
    if details.vat != "standard" and not details.country:
        raise Refusal(f"--vat {details.vat} needs the party's --country.")
    if details.invoices_as != "pdf" and not details.postal.country:
        raise Refusal(f"--invoices-as {details.invoices_as} needs the party's --country.")
    if details.self_billing and not details.vat_id:
        raise Refusal("Self-billing needs the party's VAT number. Give it with --vat-id.")
    if details.mandate and not (details.iban and details.mandate_signed):
        raise Refusal("A mandate needs --iban and --mandate-signed.")
    if details.mandate_signed and details.mandate_signed > day_of(step.at):
        raise Refusal(f"--mandate-signed {details.mandate_signed} lies in the future.")
