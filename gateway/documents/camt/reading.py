"""A bank's file, plain or packed, into the statements of our own accounts."""

from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from lxml import etree

from gateway import archives
from gateway.documents.camt import entries, values
from gateway.documents.camt.model import Entry, Statement
from gateway.documents.camt.values import Element, fault, find, text
from gateway.documents.parse import parse
from gateway.market import banking
from gateway.market.money import euro
from gateway.market.time import DAY
from gateway.text import printable

_PATHS = ("BkToCstmrAcctRpt/Rpt", "BkToCstmrStmt/Stmt", "BkToCstmrDbtCdtNtfctn/Ntfctn")
_PAGINATIONS = ("RptPgntn", "StmtPgntn", "NtfctnPgntn")
# What a bank packs beside the XML, for people and for other programs
_COPIES = (".pdf", ".csv", ".txt", ".sta", ".html")


class BankFile(NamedTuple):
    """The statements of our accounts, and why each other account in the file is `passed_over`."""

    statements: tuple[Statement, ...]
    passed_over: tuple[str, ...]


def read(content: bytes, ours: Collection[str], max_bytes: int) -> BankFile:
    """Read the statements of these IBANs, oldest first. A ValueError names a fault, and where."""
    statements: list[Statement] = []
    passed_over: list[str] = []
    packed = archives.is_packed(content)
    members = archives.unpack("", content, max_bytes)
    wanted = [each for each in members if not each.name.lower().endswith(_COPIES)]
    for member in wanted or members:
        try:
            if member.fault:
                raise ValueError(member.fault.removesuffix("."))
            found = _read_xml(member.content, ours)
        except ValueError as error:
            where = f"{printable(member.name)}: " if packed and member.name else ""
            raise ValueError(f"{where}{error}") from None
        statements += found.statements
        passed_over += found.passed_over
    if not statements:
        raise ValueError(passed_over[0])
    statements.sort(key=lambda each: min((entry.day for entry in each.entries), default=date.max))
    return BankFile(tuple(statements), tuple(dict.fromkeys(passed_over)))


def _read_xml(content: bytes, ours: Collection[str]) -> BankFile:
    root, problem, *_ = parse(content)
    if root is None or problem:
        raise ValueError(str(problem).removesuffix("."))
    found = []
    for document in (root, *root.iterdescendants("{*}Document")):  # an envelope may hold several
        found += find(document, *_PATHS)
    if not found:
        raise ValueError(
            "it holds no statement (camt.053), report (camt.052) or notification (camt.054)"
        )
    statements = []
    passed_over = []
    for element in found:
        if reason := _why_not_ours(element, ours):
            passed_over.append(reason)
        else:
            statements.append(_statement(element))
    return BankFile(_number_pages(statements), tuple(passed_over))


def _account(element: Element) -> str:
    return "".join(text(element, "Acct/Id/IBAN", "Acct/Id/Othr/Id").upper().split())


def _why_not_ours(element: Element, ours: Collection[str]) -> str | None:
    account, currency = _account(element), text(element, "Acct/Ccy")
    if account not in ours:
        try:
            banking.iban(account)
        except ValueError as error:
            return f"the account {error}"
        return (
            f"the account {account} belongs to no TSO of this office. "
            "Check the file, or add the IBAN to that TSO's [[payee]] table in office.toml"
        )
    if currency not in ("", "EUR"):
        return f"{account}: the account is in {currency}, and the books are in EUR"
    return None


def _number_pages(statements: Sequence[Statement]) -> tuple[Statement, ...]:
    """Parts of one message with the same id and page are told apart by their order."""
    keys = [(each.iban, each.id, each.page) for each in statements]
    seen: Counter[object] = Counter()
    numbered = []
    for key, statement in zip(keys, statements, strict=True):
        seen[key] += 1
        if keys.count(key) > 1 and statement.page in (None, 1) and statement.last_page:
            place = {"page": seen[key], "last_page": seen[key] == keys.count(key)}
            numbered.append(statement.model_copy(update=place))
        else:
            numbered.append(statement)
    return tuple(numbered)


def _statement(element: Element) -> Statement:
    name, kind = text(element, "Id"), etree.QName(element).localname
    if not name:
        raise fault(element, "the statement has no <Id>")
    stated_day = _stated_day(element)
    created = values.day(text(element, "CreDtTm", "../GrpHdr/CreDtTm"))
    listed = find(element, "Ntry")
    booked = [
        entries.read(each, stated_day or created) for each in listed if entries.is_booked(each)
    ]
    page, last_page = _page(element)
    _check_balances(element, booked)
    opening = _opening_balance(element)
    days = [entry.day for entry in booked]
    days += [day for day in (_first_day(element), stated_day) if day]
    return Statement(
        id=name,
        notification=kind == "Ntfctn",
        intraday=kind == "Rpt",
        iban=_account(element),
        entries=tuple(booked),
        pending=len(listed) - len(booked),
        page=page,
        last_page=last_page,
        opening=values.signed_amount(opening[0]) if opening else None,
        first_day=min(days, default=None),
        last_day=max(days, default=None),
    )


def _page(element: Element) -> tuple[int | None, bool]:
    """A statement's page, and whether it is the last. Its own count outranks its message's."""
    found = find(element, *_PAGINATIONS, "../GrpHdr/MsgPgntn")
    if not found:
        return None, True
    number = text(found[0], "PgNb")
    if not (number.isascii() and number.isdigit() and len(number) <= 5):
        raise fault(found[0], f"<PgNb> is {number[:40]!r}, but must be a number")
    return int(number), values.is_true(text(found[0], "LastPgInd"))


def _balances(element: Element, *codes: str) -> list[Element]:
    """The balances of these types, the earliest first."""
    found = [each for each in find(element, "Bal") if text(each, "Tp/CdOrPrtry/Cd") in codes]
    return sorted(found, key=lambda each: text(each, "Dt/Dt", "Dt/DtTm")[:10])


def _stated_day(element: Element) -> date | None:
    """The day of the closing balance, or else the last day of the statement's period."""
    if closing := _balances(element, "CLBD"):
        return values.day(text(closing[-1], "Dt/Dt", "Dt/DtTm"))
    written = text(element, "FrToDt/ToDtTm")
    day = values.day(written[:10])
    ends_as_it_begins = written[10:19] == "T00:00:00" and written != text(element, "FrToDt/FrDtTm")
    return day - DAY if day and ends_as_it_begins else day


def _first_day(element: Element) -> date | None:
    """The first day of the statement's period, or else the day of its opening balance."""
    if written := text(element, "FrToDt/FrDtTm"):
        return values.day(written)
    opening = _opening_balance(element)
    return values.day(text(opening[0], "Dt/Dt", "Dt/DtTm")) if opening else None


def _opening_balance(element: Element) -> list[Element]:
    return (_balances(element, "OPBD") or _balances(element, "PRCD"))[:1]


def _check_balances(element: Element, booked: Sequence[Entry]) -> None:
    """Refuse entries that do not lead from the opening balance to the closing one.

    A page among several is checked only by balances of its own, since some banks repeat those of
    the whole statement on each page.
    """

    def own(balances: list[Element], *, holds_here: bool) -> list[Element]:
        return [each for each in balances if holds_here or text(each, "Tp/SubTp/Cd") == "INTM"]

    page, is_last = _page(element)
    is_first = page is None or page <= 1
    ends = own(_opening_balance(element), holds_here=is_first)
    if not (is_first and is_last) and etree.QName(element).localname == "Stmt":
        ends += _balances(element, "ITBD")
    ends += own(_balances(element, "CLBD")[-1:], holds_here=is_last)
    if len(ends) == 2:
        change = values.signed_amount(ends[1]) - values.signed_amount(ends[0])
        total = sum((each.amount for each in booked), Decimal(0))
        if change != total:
            raise fault(
                ends[1],
                f"the balance changes by {euro(change)} EUR, but the entries add up to "
                f"{euro(total)}. Fetch the whole statement again",
            )
