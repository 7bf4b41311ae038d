"""Reading what a payer wrote on a bank transfer."""

import re

# Banks drop hyphens, and break a long text wherever a line is full.
_GAP = "[ ./-]{0,3}"
_INVOICE_NUMBER = re.compile(
    rf"([A-Z] ?[A-Z]){_GAP}"  # the zone
    rf"(P ?F|C ?N|C ?A|R ?P)?{_GAP}"  # the series, which an ordinary invoice lacks
    rf"((?:\d ?){{3}}\d){_GAP}"  # the year
    rf"((?:\d ?){{4}}\d|[1-9](?: ?\d){{5,8}}?)(?!\d)"  # the serial number; longer after a restore
)
_DEPOSIT = re.compile(r"DEPOSIT[ :]*([0-9A-Z-]{16})")


def invoices_named(reference: str) -> list[str]:
    """The invoice numbers in a reference, each once: `at2011 00 007` names `AT-2011-00007`."""
    names = []
    for parts in _INVOICE_NUMBER.findall(reference.upper()):
        name = "-".join(part for part in parts if part).replace(" ", "")
        if name not in names:
            names.append(name)
    return names


def deposit_named(reference: str) -> str | None:
    """The EIC of the party whose deposit the money is for, from `DEPOSIT <EIC>`."""
    found = _DEPOSIT.search(reference.upper())
    return found[1] if found else None


def is_from_guarantor(reference: str) -> bool:
    """Whether it has the word CALL, with which a guarantor is asked to pay."""
    return "CALL" in re.findall("[A-Z]+", reference.upper())
