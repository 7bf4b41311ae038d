"""The tables of `office.toml` on rates, payees, invoices, the ledger and the bank."""

from datetime import date
from decimal import Decimal

from pydantic import ConfigDict, Field

from gateway.market.addresses import Address, Country, Postcode, Street, Town, known_country
from gateway.market.banking import AddressLine, Bic, CreditorId, Iban, VatId
from gateway.market.rulebook import Eic, Percent, Section, Zone


class VatRate(Section):
    country: Zone
    """The collecting TSO's zone, in two capital letters such as `"AT"`."""

    since: date
    """The first day on which this rate holds."""

    percent: Percent
    """The rate. At 20, an invoice for 1,000.00 EUR bears 200.00 EUR of VAT."""


class InterestRate(Section):
    index: str
    """The name by which a rulebook's `payment.terms.interest.index` refers to this rate. The
    shipped rulebooks use `"ecb"`, for the ECB's main refinancing operations, and `"bgb"`, for the
    base rate of section 247 of the German Civil Code.
    """

    since: date
    """The first day on which this rate holds."""

    percent: Decimal = Field(ge=-10, le=100)
    """The rate for a year. If it is 2.15 and the rulebook adds 5 points, a late invoice bears 7.15
    %.
    """


class Bank(Section):
    folder: str | None = Field(default=None, min_length=1)
    """A folder that `gateway serve` and `gateway run --once` watch for bank statements. A file is
    booked and moved to the subfolder `imported`, or else moved to `refused` with an alert.

    `gateway init` writes `"bank"`. Without this key, no folder is watched.
    """


class Payee(Section):
    """A collecting TSO, as invoices and bank files name it."""

    tso: Eic
    """The TSO's EIC. Each TSO has at most one such table."""

    name: str | None = Field(default=None, min_length=1, max_length=150)
    """The TSO's legal name. Without it, the rulebook's `tso_name` is used."""

    street: Street | None = None
    """The TSO's street, with the house number."""

    postcode: Postcode | None = None
    """The TSO's postcode, in quotes."""

    town: Town | None = None
    """The TSO's town."""

    country: Country | None = None
    """The TSO's country, such as `"AT"`. Without it, that of `vat_id` is used."""

    address: tuple[AddressLine, ...] = Field(default=(), max_length=6)
    """The TSO's postal address as a list of free lines, in place of `street`, `postcode` and
    `town`. A line has at most 70 characters.
    """

    vat_id: VatId | None = None
    """The TSO's VAT number with its country's letters, such as `"ATU12345675"`."""

    iban: Iban | None = None
    """The IBAN of the TSO's account; spaces are allowed. It tells the office whose books a bank
    statement is for, so two TSOs cannot have the same.
    """

    bic: Bic | None = None
    """The BIC of the TSO's bank."""

    creditor_id: CreditorId | None = None
    """The TSO's SEPA creditor identifier. A direct debit file needs this and `iban`."""

    @property
    def postal(self) -> Address:
        return Address(
            lines=self.address,
            street=self.street or "",
            postcode=self.postcode or "",
            town=self.town or "",
            country=self.country or known_country((self.vat_id or "")[:2]),
        )


class Invoices(Section):
    alert_on_missing_details: bool = True
    """Whether an alert names the payees and admitted parties that lack what an invoice needs. It
    stays open from the first auction until the details are there. `gateway doctor` warns of them in
    any case.
    """


class Ledger(Section):
    """The numbers under which an accountant's own system knows the accounts."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    tso: Eic | None = None
    """The TSO whose books these numbers are for. A table without it holds for every TSO, wherever
    the TSO's own table has no number.
    """

    accounts: dict[str, str] = Field(default_factory=dict)
    """A number for each account, such as `{ receivable = "2000", bank = "2800" }`."""

    parties: dict[Eic, str] = Field(default_factory=dict)
    """A party's own number by its EIC, which stands for `receivable` in its entries."""

    vat_codes: dict[str, str] = Field(default_factory=dict)
    """Your own VAT codes in place of the office's, such as `{ S20 = "U20", AE = "RC" }`."""
