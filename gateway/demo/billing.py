"""The made-up addresses, VAT numbers and accounts on the demo's invoices."""

from collections.abc import Mapping, Sequence

from gateway.config.home import Home
from gateway.demo.stage import ALPINE, APG, BROOK, CREST, DUNE, ELES, EMBER, FJORD, TENNET
from gateway.office.accounts.commands import SetBilling
from gateway.service.runner import Runner

PAYEES = f"""
[[payee]]
tso = "{APG}"
name = "Example Grid AG"
street = "Musterstraße 1"
postcode = "1010"
town = "Wien"
country = "AT"
vat_id = "ATU12345675"
iban = "AT04 9999 9000 0000 0001"
bic = "EXAMATWW"

[[payee]]
tso = "{ELES}"
name = "Example Omrežje d.o.o."
street = "Vzorčna ulica 2"
postcode = "1000"
town = "Ljubljana"
country = "SI"
vat_id = "SI12345679"
iban = "SI67 9999 9000 0000 001"
bic = "EXAMSI22"

[[payee]]
tso = "{TENNET}"
name = "Example Kabel B.V."
street = "Voorbeeldstraat 7"
postcode = "6811 AA"
town = "Arnhem"
country = "NL"
vat_id = "NL999999990B01"
iban = "NL26 EXAM 0000 0000 01"
bic = "EXAMNL2A"
"""
_FIELDS = ("street", "postcode", "town", "country", "vat_id", "invoices_as")
_TRADERS = {
    ALPINE: ("Beispielweg 3", "6020", "Innsbruck", "AT", "ATU99999993", "factur-x"),
    BROOK: ("Probegasse 4", "8010", "Graz", "AT", "ATU88888883", "pdf"),
    CREST: ("Mustergasse 5", "4020", "Linz", "AT", "ATU77777773", "pdf"),
    DUNE: ("Poskusna cesta 6", "2000", "Maribor", "SI", "SI99999994", "factur-x"),
}
CABLE_DETAILS = {
    EMBER: ("Proeflaan 8", "3511 AA", "Utrecht", "NL", "NL888888880B01", "pdf"),
    FJORD: ("Modelkade 9", "3011 AA", "Rotterdam", "NL", "NL777777770B01", "pdf"),
}


def name_payees(home: Home) -> None:
    with home.config.open("a", encoding="utf-8") as config:
        config.write(PAYEES)


def record_traders(runner: Runner, traders: Mapping[str, Sequence[str]] = _TRADERS) -> None:
    for eic, values in traders.items():
        details = dict(zip(_FIELDS, values, strict=True))
        runner.command(SetBilling.model_validate({"eic": eic} | details))
