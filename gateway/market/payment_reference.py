"""Reading what a payer wrote on a bank transfer."""

import re
import unicodedata
from collections.abc import Iterable

# Banks drop hyphens, and break a long text wherever a line is full.
_GAP = r"[ ./_:#\u2010-\u2015\u2212-]{0,3}"
_NUMBER = (
    rf"([A-Z] ?[A-Z]){_GAP}"  # the zone
    rf"(P ?F|C ?N|C ?A|R ?P)?{_GAP}"  # the series, which an ordinary invoice lacks
    rf"((?:\d ?){{3}}\d){_GAP}"  # the year
    rf"((?:\d ?){{4}}\d|[1-9](?: ?\d){{5,8}}?)"  # the serial number; longer after a restore
)
_INVOICE_NUMBER = re.compile(rf"{_NUMBER}(?!\d)")
_RUNS_ON = re.compile(rf"{_NUMBER}(?=\d[\d./-]{{3}})")
_FILE_ID = re.compile(rf"([A-Z]{{2}}){_GAP}(DD|CT){_GAP}(\d{{4}}){_GAP}([1-9]\d{{5,8}}|\d{{5}})")
_DEPOSIT = re.compile(r"DEPOSIT[ :]*([0-9A-Z-]{16})")


def _plain(reference: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", reference).upper().split())


def _names(pattern: re.Pattern[str], reference: str) -> list[str]:
    names = []
    for parts in pattern.findall(_plain(reference)):
        name = "-".join(part for part in parts if part).replace(" ", "")
        if name not in names:
            names.append(name)
    return names


def invoices_named(reference: str) -> list[str]:
    """All that has the form of an invoice number, each once: `at2011 00 007` is `AT-2011-00007`.

    The payer's own numbers may have that form too.
    """
    return _names(_INVOICE_NUMBER, reference)


def invoices_run_on(reference: str) -> list[str]:
    """What may be an invoice number with a date or another number joined to its end."""
    return _names(_RUNS_ON, reference)


def files_named(reference: str) -> list[str]:
    """The ids of debit files and payout files, such as `AT-DD-2011-00001`."""
    return _names(_FILE_ID, reference)


def deposit_named(reference: str) -> str | None:
    """The EIC of the party whose deposit the money is for, from `DEPOSIT <EIC>`."""
    found = _DEPOSIT.search(reference.upper())
    return found[1] if found else None


def depositors_among(reference: str, eics: Iterable[str]) -> list[str]:
    """Those of these EICs that stand anywhere in a reference with the word DEPOSIT."""

    def bare(text: str) -> str:
        return re.sub("[^0-9A-Z]", "", _plain(text))

    letters = bare(reference)
    return [eic for eic in eics if bare(eic) in letters] if "DEPOSIT" in letters else []


def is_from_guarantor(reference: str) -> bool:
    """Whether it has the word CALL, with which a guarantor is asked to pay."""
    return "CALL" in re.findall("[A-Z]+", reference.upper())
