"""Bank days, addresses and what payers write."""

from datetime import date

import pytest

from gateway.market import payment_reference, sepa
from gateway.market.addresses import Address
from gateway.market.rulebook.values import Calendar


@pytest.mark.parametrize(
    ("day", "count", "expected"),
    [
        ("2027-03-25", 1, "2027-03-30"),  # Good Friday is a working day in Austria
        ("2027-03-30", -1, "2027-03-25"),
        ("2027-05-05", 1, "2027-05-07"),  # TARGET is open on Ascension Day, but Austria is not
    ],
)
def test_a_bank_day_is_a_working_day_and_a_target_day(day, count, expected):
    austria = Calendar(article="1", countries=("AT",))
    found = sepa.add_bank_days(austria, date.fromisoformat(day), count)
    assert found.isoformat() == expected


def test_which_banks_are_outside_the_eea():
    accounts = [("CH93", None), ("GB29", None), ("FR76", "EXAMNCNX"), ("LI21", None), ("NO93", "")]
    assert [sepa.is_outside_eea(*each) for each in accounts] == [True, True, True, False, False]


@pytest.mark.parametrize(
    ("lines", "fields"),
    [
        (("Weg 1", "CH-8001 Zürich", "Switzerland"), ("Weg 1", "8001", "Zürich")),
        (("1200 Long Road", "8001 Zürich"), ("", "", "")),
        (("London EC1A 1AA",), ("", "", "")),
    ],
)
def test_a_town_is_taken_from_free_lines_only_if_it_is_evident(lines, fields):
    found = sepa.with_town(Address(lines=lines))
    assert (found.street, found.postcode, found.town) == fields


@pytest.mark.parametrize(
    "reference",
    [
        "AT\u20132027\u201300001",
        "at_2027_00001",
        "AT-2027-      00001",
        "AT\u00a02027\u00a000001",
        "RF18AT202700001",
        "/INV/AT-2027-00001 15.02.2027",
    ],
)
def test_an_invoice_number_however_it_is_typed(reference):
    assert payment_reference.invoices_named(reference) == ["AT-2027-00001"]
