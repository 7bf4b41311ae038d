"""What payees and parties lack of the details that an invoice needs."""

from collections.abc import Iterable

from sqlalchemy import Connection

from gateway.config.office import Payee
from gateway.market.rulebook import Direction, Rulebook
from gateway.office.parties.standing import admitted
from gateway.store.auctions import AUCTIONS, Stage
from gateway.store.bank import BILLING, Billing
from gateway.store.invoices import CHARGES
from gateway.store.parties import PARTIES

Sale = tuple[Rulebook, Direction]


def possible_sales(rulebooks: Iterable[Rulebook]) -> list[Sale]:
    return [(rules, direction) for rules in rulebooks for direction in rules.directions]


def sales_with_auctions(db: Connection, rulebooks: Iterable[Rulebook]) -> list[Sale]:
    """The directions in which an invoice is to be expected."""
    stands = AUCTIONS.c.stage != Stage.CANCELLED
    return [
        (rules, direction)
        for rules, direction in possible_sales(rulebooks)
        if AUCTIONS.first(db, stands, direction=direction)
    ]


def of_payees(sales: Iterable[Sale], payees: Iterable[Payee]) -> dict[str, str]:
    """For each TSO that collects for these sales and lacks something, a sentence that says what."""
    configured = {payee.tso: payee for payee in payees}
    sentences = {}
    for rules, direction in sales:
        tso = rules.collector(direction).tso
        payee = configured.get(tso)
        if payee is None:
            sentences[tso] = (
                f"office.toml has no [[payee]] table for {tso}, so its invoices have no address, "
                "VAT number or IBAN."
            )
            continue
        has = {"address": payee.postal.reaches_a_door, "vat_id": payee.vat_id, "iban": payee.iban}
        if lacks := [name for name, value in has.items() if not value]:
            sentences[tso] = f"The [[payee]] table of {tso} has no {' and no '.join(lacks)}."
    return sentences


def of_parties(db: Connection, sales: Iterable[Sale]) -> dict[str, str]:
    """What each party lacks that is admitted to these sales or waits for an invoice.

    Who has bid is sealed, so it plays no part.
    """
    eics: set[str] = set()
    for border in {rules.border for rules, _ in sales}:
        eics.update(admitted(db, border))
    eics.update(charge.party for charge in CHARGES.all(db, invoice=None))
    eics -= {party.eic for party in PARTIES.all(db, tso=True)}
    stored = {details.party: details for details in BILLING.all(db)}
    found = {}
    for eic in sorted(eics):
        address = stored.get(eic, Billing(eic)).postal
        has = {"address": address.reaches_a_door, "country": address.country}
        if lacks := [name for name, value in has.items() if not value]:
            found[eic] = " and ".join(lacks)
    return found
