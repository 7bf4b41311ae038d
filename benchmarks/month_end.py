"""The month-end run of a real office, with every invoice delivered as XML and as an e-invoice."""

import tomllib
from collections.abc import Iterator
from datetime import date, time
from decimal import Decimal

from benchmarks.figure import Figure, measured
from benchmarks.office import AREAS, Office, made_up
from gateway.demo import billing, partners
from gateway.market.time import DAY, at
from gateway.office.accounts.commands import SetBilling
from gateway.office.auctions.commands import CreateAuction
from gateway.office.curtailment.commands import Curtail
from gateway.office.parties.commands import UpdateParty

_PARTIES, _DAYS = 400, 3
_ADDRESS = {"street": "Beispielweg 3", "postcode": "6020", "town": "Innsbruck", "country": "AT"}


def _daily_auction(office: Office, day: date) -> None:
    opens, closes = at(day - DAY, time(8)), at(day - DAY, time(9))
    office.run(opens)
    terms = {"direction": "AT-SI", "period": f"{day}", "opens": opens, "closes": closes}
    office.runner.command(
        CreateAuction.model_validate({"id": f"{day}", "offered": (2 * _PARTIES - 1,)} | terms)
    )
    for party in office.parties:
        office.drop(party, partners.bids(f"{day}", 1, f"{day}", AREAS["AT-SI"], [(2, "1.00")]))
    office.run()
    office.run(closes)


def run() -> Iterator[Figure]:
    """Each party has a yearly right each way, both curtailed, and has won on three days."""
    with made_up(_PARTIES, tomllib.loads(billing.PAYEES)) as office:
        for party in office.parties:
            office.runner.command(UpdateParty(eic=party, guarantee=Decimal(10**6)))
            office.runner.command(SetBilling.model_validate({"eic": party} | _ADDRESS))
        office.sell("2027", at(date(2026, 12, 1)), 2, scarce=True)
        office.pay_all()
        office.run(at(date(2027, 1, 1)))
        office.pay_all()
        cut = date(2027, 1, 31)
        for way in AREAS:
            order = Curtail(
                direction=way, start=at(cut), end=at(cut, time(6)), limit=(0,), cause="security"
            )
            office.runner.command(order)
        for number in range(_DAYS):
            _daily_auction(office, date(2027, 1, 28) + DAY * number)
        office.run(at(cut, time(23, 59)))
        for party in office.parties:  # Factur-X is the form that takes longest
            office.runner.command(SetBilling(eic=party, invoices_as="factur-x"))

        home, now = office.runner.home, at(cut + DAY)
        taken, megabytes, out = measured("--home", home.root, "--now", now, "run", "--once")
        since = f"{now:%Y-%m-%dT%H}"
        papers = list(home.outbox.glob(f"*/*_{since}-*.pdf"))
        assert len(papers) == 4 * _PARTIES, out
        assert all(b"/AFRelationship" in paper.read_bytes() for paper in papers), out
    yield Figure(
        f"month end for {_PARTIES} parties, with {len(papers)} Factur-X PDFs", taken, "s", 60
    )
    yield Figure("  its peak memory", megabytes, "MB", 500)
