"""A party's and a payee's address, as lines or as fields."""

import pytest

from gateway.market import addresses
from tests.support.files import APG, A

FIELDS = ("--street", "Dlouhá 1", "--postcode", "110 00", "--town", "Praha", "--country", "cz")


def test_an_address_in_one_form_replaces_that_in_the_other(office):
    with office.config.open("a") as config:
        config.write(f'[[payee]]\ntso = "{APG}"\nstreet = "Ring 1"\npostcode = "1010"\n')
        config.write('town = "Wien"\ncountry = "AT"\n')
    office.do("party", "billing", A, "--address", "Old Road 9", "--address", "Brno")
    office.do("party", "billing", A, *FIELDS)
    office.sell({A: 1}, "AT-CH", pay=False)
    sent = office.news(A).one("INV")
    assert sent["Details/customerAddress"] == "Dlouhá 1\n110 00 Praha\nCZ"
    assert sent["Details/payeeAddress"] == "Ring 1\n1010 Wien\nAT"

    office.do("party", "billing", A, "--address", "New Road 2", "--address", "Brno")
    (shown,) = office.json("party", "show", A)["billing"]
    assert (shown["address"], shown["town"]) == (["New Road 2", "Brno"], None)


@pytest.mark.parametrize(("text", "code"), [("at", "AT"), ("EL", "GR"), ("UK", "GB")])
def test_a_country_is_stored_as_its_iso_code(text, code):
    assert addresses.country(text) == code


@pytest.mark.parametrize(
    ("check", "text"),
    [
        (addresses.country, "ZZ"),
        (addresses.country, "Austria"),
        (addresses.town, "x" * 36),
        (addresses.street, " "),
        (addresses.postcode, "10\x0010"),
    ],
)
def test_a_field_that_no_invoice_or_bank_file_can_hold_is_refused(check, text):
    with pytest.raises(ValueError, match=check.__name__):
        check(text)
