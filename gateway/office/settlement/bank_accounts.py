"""The two accounts of an order to a bank, and what a bank would miss in them."""

from decimal import Decimal

from gateway.documents.pain.common import Holder
from gateway.errors import Refusal
from gateway.market import sepa
from gateway.market.money import euro
from gateway.office.accounts import books
from gateway.office.common.step import Step
from gateway.store.parties import PARTIES


def of_tso(step: Step, tso: str, name_in_rulebook: str) -> Holder:
    """A TSO's account, from its [[payee]] table. Without an IBAN there, it is refused."""
    payee = books.payee(step, tso)
    if not payee.iban:
        raise Refusal(
            f"A bank file needs the iban of {tso}. Add it to its [[payee]] table in office.toml."
        )
    name = payee.name or name_in_rulebook
    return Holder(name, payee.iban, payee.bic, sepa.with_town(payee.postal))


def of_party(step: Step, party: str) -> Holder | None:
    """A party's account, or None if it has given no IBAN."""
    own = books.details(step, party)
    if not own.iban:
        return None
    name = PARTIES.one(step.db, eic=party).name
    return Holder(name, own.iban, own.bic, sepa.with_town(own.postal))


def why_a_bank_refuses(tso: Holder, party: Holder, amount: Decimal, *, tso_pays: bool) -> str:
    """What is wrong with an order between these accounts, and the fix. It is empty if nothing is.

    If either bank is outside the EEA, the order needs the party's BIC and the payer's address.
    """
    if amount > sepa.LARGEST_AMOUNT:
        return f"SEPA takes at most {euro(sepa.LARGEST_AMOUNT)} EUR in one payment."
    if not any(sepa.is_outside_eea(each.iban, each.bic) for each in (tso, party)):
        return ""
    because = "A bank outside the EEA takes part, so"
    missing = [] if party.bic else ["--bic"]
    if not tso_pays:
        missing += [f"--{name}" for name in _missing_in_address(party)]
    if missing:
        return f"{because} give {' and '.join(missing)} with `gateway party billing`."
    missing = _missing_in_address(tso) if tso_pays else []
    if not tso.bic and sepa.is_outside_eea(tso.iban, tso.bic):
        missing.append("bic")
    if missing:
        return f"{because} add {' and '.join(missing)} to the TSO's [[payee]] table."
    return ""


def _missing_in_address(holder: Holder) -> list[str]:
    return [name for name in ("town", "country") if not getattr(holder.address, name)]
