"""Forms for planning auctions and for changing their course."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal

from gateway.documents.sheets import cells
from gateway.market.product import Product
from gateway.office.auctions import commands
from gateway.office.common.step import Step
from gateway.office.parties.roles import Role
from gateway.office.views import auctions, parties
from gateway.service.sheets.calendar import maintenance_period, read_calendar
from gateway.web import listing
from gateway.web.blocks import Block, Text, choices
from gateway.web.desk.forms import fields, subjects
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.typed import Ask, Typed
from gateway.web.pages import href

_TO_BIDDERS = fields.reason("It goes to the bidders as written.")
_AT_FAULT = {
    "market time unit": "mtu",
    "reserve price": "reserve",
    "aintenance": "maintenance",
    "MW": "offered",
    "product": "product",
}


def _optional_time(name: str, label: str, hint: str) -> Ask:
    return Ask(name, label, "datetime-local", hint=hint, optional=True)


def _plan_fields(step: Step, _: str) -> list[Ask]:
    asked = [
        fields.direction(step),
        Ask("period", "Delivery", hint="2027, 2027-Q2, 2027-03 or 2027-03-10."),
        Ask("product", "Product", options=choices(("base", "peak", "off-peak"))),
        Ask("offered", "Offered MW", hint="Empty waits for the TSOs' offer.", optional=True),
        fields.instant("opens", "Bidding opens"),
        fields.instant("closes", "Gate"),
        _optional_time("results", "Results not before", "Empty means at the gate."),
        _optional_time("contest_until", "Contests until", "Empty follows the rulebook."),
        Ask("maintenance", "Maintenance", hint="Such as 2027-03-08/2027-03-13=50.", optional=True),
    ]
    books = step.rules_ahead()
    units = sorted({mtu for rules in books for mtu in rules.bidding.mtu_minutes}, reverse=True)
    if units != [60]:
        options = {str(mtu): f"{mtu} minutes" for mtu in units}
        hint = "For a daily or intraday auction."
        asked.append(Ask("mtu", "Market time unit", options=options, hint=hint, optional=True))
    if any(rules.bidding.reserve_prices for rules in books):
        asked.append(Ask("reserve", "Reserve price", hint="Empty for none.", optional=True))
    return asked


def _maintenance(text: str) -> tuple[tuple[datetime, datetime, Decimal], ...]:
    return tuple(map(maintenance_period, text.split()))


def _plan(typed: Typed) -> commands.CreateAuction:
    step = typed.step
    period = typed.read("period", lambda text: cells.period("it", text))
    direction, product = typed.choice("direction"), typed.choice("product")
    opens, closes = typed.instant("opens"), typed.instant("closes")
    offered, maintenance = typed.megawatts("offered"), typed.read("maintenance", _maintenance)
    typed.form.check()
    flow = listing.directions(step)[direction]
    if twin := auctions.pending_for(step.db, flow, period, product):
        typed.form.mark("period", f"{twin.id} is already planned for this")
    return commands.CreateAuction(
        id=auctions.free_id(
            step, Product(step.rules_for(flow, period.first_day), flow, period, product)
        ),
        direction=direction,
        period=str(period),
        product=product,
        offered=offered or (),
        opens=opens,
        closes=closes,
        maintenance=maintenance or (),
        results=typed.instant("results"),
        contest_until=typed.instant("contest_until"),
        mtu=int(typed.read("mtu", lambda text: cells.whole("it", text, 60)) or 60),
        reserve_price=typed.euro("reserve") or Decimal(0),
    )


PLAN = Action(
    key="plan-auction",
    title="Plan an auction",
    explains="It then runs by itself. Daily and intraday auctions follow from the NTC, and need no "
    "planning.",
    cli=("auction create",),
    role=Role.OPERATOR,
    on=subjects.AUCTIONS,
    fields=_plan_fields,
    command=_plan,
    moves=True,
    undo="Cancel the auction on its page.",
    done="The auction is planned.",
    at_fault=_AT_FAULT,
    leads_to=lambda command: subjects.AUCTION.page(command.id),
    released_at=lambda _: "/desk/auctions",
)


def _calendar(typed: Typed) -> commands.LoadCalendar:
    with typed.file() as path:
        return read_calendar(path, None, typed.warnings.append)


def _counted(counts: Mapping[str, int]) -> str:
    return f"Auctions: {', '.join(f'{count} {outcome}' for outcome, count in counts.items())}."


def _calendar_foreseen(
    _step: Step, _: commands.LoadCalendar, counts: dict[str, int]
) -> list[Block]:
    return [Text("In short", [("", _counted(counts))])]


CALENDAR = Action(
    key="load-calendar",
    title="Load a calendar",
    explains="A CSV or xlsx file with the columns direction, period, opens and closes. It may also "
    "have product, offered, maintenance, results, contest_until, reserve_price and id. Load it "
    "again to change auctions that are not yet announced.",
    cli=("calendar load",),
    role=Role.OPERATOR,
    on=subjects.AUCTIONS,
    fields=(Ask("file", "Sheet", "file"),),
    command=_calendar,
    moves=True,
    undo="Cancel each auction on its page.",
    foresees=_calendar_foreseen,
    done=_counted,
)


def _postponement_fields(step: Step, name: str) -> list[Ask]:
    auction = auctions.known_auction(step.db, name)
    asked = [fields.instant("closes", "New gate", auction.closes)]
    if auction.stage == "planned":
        asked.append(_optional_time("opens", "New opening", "Empty keeps it."))
    return [*asked, _TO_BIDDERS, fields.tick("keep", "Keep the bids that stand")]


POSTPONE = Action(
    key="postpone",
    title="Postpone",
    explains="Every admitted party gets the specification again. Its bids become void unless you "
    "keep them.",
    cli=("auction postpone",),
    role=Role.OPERATOR,
    on=subjects.AUCTION,
    fields=_postponement_fields,
    command=lambda typed: commands.PostponeAuction(
        id=typed.about,
        closes=typed.instant("closes"),
        opens=typed.instant("opens"),
        reason=typed.reason(),
        keep_bids=typed.ticked("keep"),
    ),
    moves=True,
    undo="Move the gate back, to any time that is still ahead. Void bids must be sent again.",
    done="The gate is moved.",
    released_at=lambda name: href("/desk/auctions", name, "postpone"),
)
CANCEL_FIELDS = (_TO_BIDDERS,)
CANCEL = Action(
    key="cancel",
    title="Cancel the auction",
    explains="Its bids become void. After the gate, its rights are taken back and credited.",
    cli=("auction cancel",),
    role=Role.OPERATOR,
    on=subjects.AUCTION,
    fields=CANCEL_FIELDS,
    command=lambda typed: commands.CancelAuction(id=typed.about, reason=typed.reason()),
    moves=True,
    no_undo="The bids stay void. You can hold the auction again, with new bids.",
    done="The auction is cancelled.",
    released_at=lambda name: href("/desk/auctions", name, "cancel"),
)
REPEAT = Action(
    key="repeat",
    title="Hold it again",
    explains="This auction is cancelled. A new one takes over its offer and its resales.",
    cli=("auction repeat",),
    role=Role.OPERATOR,
    on=subjects.AUCTION,
    fields=(
        _optional_time("opens", "Bidding opens", "Empty means now."),
        fields.instant("closes", "Gate"),
        _TO_BIDDERS,
    ),
    command=lambda typed: commands.RepeatAuction(
        id=typed.about,
        opens=typed.instant("opens"),
        closes=typed.instant("closes"),
        reason=typed.reason(),
    ),
    moves=True,
    no_undo="The bids and the result of this auction stay void.",
    done=lambda new: f"The auction is cancelled, and held again as {new}.",
)


def _contest_fields(step: Step, _: str) -> list[Ask]:
    grounds = fields.reason("As the party has stated them.", "Grounds")
    return [fields.party("party", "Bidder", fields.traders(step)), fields.RECEIVED, grounds]


CONTEST = Action(
    key="record-contest",
    title="Record a contest of the result",
    explains="An alert stays open until you have answered it.",
    cli=("auction contest",),
    role=Role.OPERATOR,
    on=subjects.AUCTION,
    fields=_contest_fields,
    command=lambda typed: commands.ContestResult(
        id=typed.about,
        party=typed.choice("party"),
        received=typed.instant("received"),
        reason=typed.reason(),
    ),
    submit="Record",
    done="The contest is recorded.",
)


def _answer_fields(step: Step, name: str) -> list[Ask]:
    names, contests = parties.names(step.db), auctions.auction(step.db, name)["contests"]
    waiting = {each["party"]: names[each["party"]] for each in contests if not each["answered"]}
    decisions = {"": "Choose…", "dismissed": "Dismissed", "upheld": "Upheld"}
    return [
        fields.party("party", "Bidder", waiting),
        Ask("decision", "The contest is", options=decisions),
        fields.reason("The party is told, in these words."),
    ]


ANSWER = Action(
    key="answer-contest",
    title="Answer a contest",
    explains="Even if it is upheld, the result stands until you cancel or repeat the auction.",
    cli=("auction answer",),
    role=Role.OPERATOR,
    on=subjects.AUCTION,
    fields=_answer_fields,
    command=lambda typed: commands.AnswerContest(
        id=typed.about,
        party=typed.choice("party"),
        upheld=typed.choice("decision") == "upheld",
        reason=typed.reason(),
    ),
    submit="Send the answer",
    no_undo="The party has the answer.",
    done="The party has the answer.",
)
