"""The effect of a trial, as tables."""

from collections import defaultdict
from decimal import Decimal

from gateway.documents.sheets.export import Exact
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.views.effects import Effect
from gateway.web import listing, words
from gateway.web.blocks import Badge, Block, Table, Text
from gateway.web.listing import Record

_MOST_ROWS = 200
# What a party owes is the balance of these accounts.
_OF_A_PARTY = ("receivable", "not-yet-invoiced", "payable", "on-account", "prepaid")


def blocks(step: Step, effect: Effect) -> list[Block]:
    if effect.clears:
        return [Text("Effect", [("", "An auction clears. Its result is sealed until it counts.")])]
    tables = {
        "Standing afterwards": [_standing(step, each) for each in effect.standings],
        "Auctions afterwards": [_auction(each) for each in effect.auctions],
        "Rights that move": [_right(step, each) for each in effect.rights],
        "What each party then owes": _owed(step, effect.money),
        "Entries in the ledger": [_entry(step, each) for each in effect.money],
    }
    found: list[Block] = []
    for title, records in tables.items():
        cut = f"The first {_MOST_ROWS} of {len(records)}." if len(records) > _MOST_ROWS else ""
        if records:
            found.append(Table(title, "", records[:_MOST_ROWS], "", note=cut))
    return found


def _standing(step: Step, change: Record) -> Record:
    return {
        "Party": words.party(step, change["party"]),
        "Border": words.border(change["border"]),
        "Standing": Badge(change["standing"]),
    }


def _auction(change: Record) -> Record:
    return {
        "Auction": change["id"],
        "Status": Badge(change["stage"]),
        "Gate": change["closes"],
        "MW before": "new" if change["new"] else listing.spread(change["was"]),
        "Offered MW": listing.spread(change["offered"]) if change["offered"] else "not known yet",
    }


def _right(step: Step, change: Record) -> Record:
    mwh = Decimal(change["mwh"])
    return {
        "Holder": words.party(step, change["holder"]),
        "CAI": change["cai"],
        "Delivery": words.span(Interval(change["start"], change["end"])),
        "Change": "loses" if mwh < 0 else "gains",
        "MW, at most": Exact(abs(Decimal(change["mw"]))),
        "MWh": Exact(abs(mwh)),
    }


def _owed(step: Step, entries: list[Record]) -> list[Record]:
    changes: dict[str, Decimal] = defaultdict(Decimal)
    for each in entries:
        sign = (each["debit"] in _OF_A_PARTY) - (each["credit"] in _OF_A_PARTY)
        changes[each["party"]] += sign * Decimal(each["amount"])
    return [
        {
            "Party": words.party(step, eic),
            "Change": "owes more" if change > 0 else "owes less",
            "EUR": abs(change),
        }
        for eic, change in changes.items()
        if eic and change
    ]


def _entry(step: Step, entry: Record) -> Record:
    return {
        "Party": words.party(step, entry["party"]) if entry["party"] else None,
        "Entry": entry["text"] or entry["kind"],
        "Invoice": entry["invoice"],
        "Debit": entry["debit"].replace("-", " "),
        "Credit": entry["credit"].replace("-", " "),
        "EUR": Decimal(entry["amount"]),
    }
