"""Forms for bids that came on paper.

They have no trial, as its verdict would depend on the party's sealed bids.
"""

from decimal import Decimal
from typing import Any, TypeVar

from gateway.documents.sheets import cells
from gateway.market.rulebook import rule_for
from gateway.office.auctions.commands import EnterBids, PaperBid, StrikeForm, WithdrawBids
from gateway.office.common.step import Step
from gateway.office.parties.roles import Role
from gateway.office.views import auctions
from gateway.office.views.types import Auction
from gateway.web import listing
from gateway.web.desk.forms import fields, subjects
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.typed import Ask, Typed, values_in

_Value = TypeVar("_Value", int, Decimal)
_ROUTES = {"fax": "Fax", "letter": "Letter", "hand": "Hand"}
_MOST_ROWS = 10


def _rule(step: Step, auction: Auction) -> Any:
    on_paper = step.rules_of(auction).bidding.on_paper
    return rule_for(on_paper, auction.direction, auction.period.horizon)


def offered_for(step: Step, auction: Auction) -> list[Action]:
    """The forms that the auction's rulebook allows now."""
    if auction.stage != "open" or _rule(step, auction) is None:
        return []
    withdraws = any(terms.withdraw_only for terms in step.product_of(auction).terms)
    return [ENTER, STRIKE, *([WITHDRAW] if withdraws else [])]


def _paper_fields(step: Step, name: str) -> list[Ask]:
    rule = _rule(step, auctions.known_auction(step.db, name))
    routes = {key: text for key, text in _ROUTES.items() if rule is None or key in rule.routes}
    asked = [
        fields.party("party", "Bidder", fields.traders(step)),
        Ask("via", "It came by", options=routes),
        fields.instant("received", "Received", step.at, "The paper counts from then."),
    ]
    if rule and rule.fax_needs_phone_call:
        asked.append(fields.tick("phoned", "The party has confirmed its fax by phone"))
    return asked


def _paper(typed: Typed) -> dict[str, Any]:
    return {
        "auction": typed.about,
        "party": typed.choice("party"),
        "via": typed.choice("via"),
        "received": typed.instant("received"),
        "phoned": typed.ticked("phoned"),
    }


def _bid_fields(step: Step, name: str) -> list[Ask]:
    auction = auctions.known_auction(step.db, name)
    rule, product = _rule(step, auction), step.product_of(auction)
    asked = _paper_fields(step, name)
    if not product.horizon.long_term:
        hint = f"From 1 to {len(product.slots)}. Empty means all."
        for key, label in (("first", "First"), ("last", "Last")):
            asked.append(Ask(key, f"{label} {product.unit_name}", hint=hint, optional=True))
    asked.append(fields.tick("all_or_nothing", "Each bid is served in full or not at all"))
    unit = listing.price_unit(product)
    for row in range(1, min((rule and rule.max_bids) or _MOST_ROWS, _MOST_ROWS) + 1):
        asked.append(Ask(f"mw.{row}", f"Bid {row}: MW", optional=row > 1))
        asked.append(Ask(f"price.{row}", f"Bid {row}: {unit}", optional=row > 1))
    return asked


def _one_or_all(values: tuple[_Value, ...]) -> _Value | tuple[_Value, ...]:
    return values[0] if len(values) == 1 else values


def _prices(text: str) -> tuple[Decimal, ...]:
    return tuple(cells.amount("it", each, 2) for each in values_in(text))


def _bids(typed: Typed) -> EnterBids:
    bids: list[PaperBid] = []
    for row in range(1, _MOST_ROWS + 1):
        mw, prices = typed.megawatts(f"mw.{row}"), typed.read(f"price.{row}", _prices)
        if mw and prices and any(mw):
            bids.append((_one_or_all(mw), _one_or_all(prices)))
        elif mw or prices:
            typed.form.mark(f"{'mw' if prices else 'price'}.{row}", "a bid has MW and a price")
    first, last = (
        typed.read(name, lambda text: cells.whole("it", text, 100)) for name in ("first", "last")
    )
    if bool(first) != bool(last):
        typed.form.mark("last" if first else "first", "fill in both, or neither")
    return EnterBids(
        **_paper(typed),
        bids=tuple(bids),
        hours=(first, last) if first else None,
        all_or_nothing=typed.ticked("all_or_nothing"),
    )


ENTER = Action(
    key="enter-bids",
    title="Enter a bid form",
    explains="One faulty bid refuses the whole form. The party gets a copy either way. In a daily "
    "auction, a field may hold a value for each hour, with spaces between them.",
    cli=("bid enter",),
    role=Role.OPERATOR,
    on=subjects.AUCTION,
    fields=_bid_fields,
    command=_bids,
    holds_bids=True,
    submit="Enter the bids",
    done="The bids are entered, and sealed until the gate. The party has a copy.",
)
STRIKE = Action(
    key="strike-bids",
    title="Strike a mistyped form",
    explains="You can then enter it again, with its first time of receipt.",
    cli=("bid strike",),
    role=Role.OPERATOR,
    on=subjects.AUCTION,
    fields=lambda step, _: [
        fields.party("party", "Bidder", fields.traders(step)),
        fields.reason("The party is told, in these words."),
    ],
    command=lambda typed: StrikeForm(
        id=typed.about, party=typed.choice("party"), reason=typed.reason()
    ),
    submit="Strike",
    done="The form is struck, and the party is told.",
)
WITHDRAW = Action(
    key="withdraw-bids",
    title="Enter a written withdrawal",
    explains="No bid of the party then stands in this auction.",
    cli=("bid withdraw",),
    role=Role.OPERATOR,
    on=subjects.AUCTION,
    fields=_paper_fields,
    command=lambda typed: WithdrawBids(**_paper(typed)),
    moves=True,
    tried=False,
    no_undo="The party must bid again.",
    done="The withdrawal is entered, and the party is told.",
)
