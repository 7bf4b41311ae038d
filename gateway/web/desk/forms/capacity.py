"""Forms for what a TSO says of the border: NTC values, offers, and curtailment orders."""

from typing import Any

from gateway.documents.sheets.export import Exact
from gateway.market.curtailment import CAUSE_KEYS
from gateway.market.profile import ZERO
from gateway.market.rulebook import Direction
from gateway.market.time import DAY, Interval, at, day_of
from gateway.office.auctions.commands import CapacityRow, EnterCapacity
from gateway.office.common.step import Step
from gateway.office.curtailment.commands import Curtail, RevokeOrder
from gateway.office.parties.roles import Role
from gateway.office.views import auctions, capacity, orders
from gateway.service.sheets.capacity import read_capacity, spread_over
from gateway.web import words
from gateway.web.blocks import Block, Table, Text
from gateway.web.desk.forms import fields, subjects
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.typed import Ask, Typed
from gateway.web.forms import Invalid
from gateway.web.pages import href

_ONE_OR_MANY = "One value, or one for each hour with spaces between."
_AGAIN = "Enter the right values. A daily offer that is final can fall, but no longer rise."
_MOST_ROWS = 200


def _rows(typed: Typed, direction: str, span: Interval) -> tuple[CapacityRow, ...]:
    values = typed.megawatts("mw")
    typed.form.check()
    try:
        return spread_over(direction, span, values)
    except ValueError as error:
        typed.form.mark("mw", str(error))
        raise Invalid from None


def _values_foreseen(_: Step, command: EnterCapacity, notes: list[str]) -> list[Block]:
    records = [
        {
            "Direction": words.direction(Direction.parse(row.direction)),
            "From": row.start,
            "Until": row.end,
            "MW": row.mw,
        }
        for row in command.rows[:_MOST_ROWS]
    ]
    if len(command.rows) > _MOST_ROWS:
        notes = [*notes, f"These are the first {_MOST_ROWS} of {len(command.rows)} values."]
    return [Table("Values", "values", records, "", note=" ".join(notes))]


def _entered(notes: list[str]) -> str:
    return " ".join(["The values are entered, and the TSO is told.", *notes])


def _ntc_fields(step: Step, _: str) -> list[Ask]:
    day = day_of(step.at) + 2 * DAY
    return [
        fields.direction(step),
        fields.instant("from", "From", at(day)),
        fields.instant("until", "Until", at(day + DAY)),
        fields.tso(step, "Given by"),
        Ask("mw", "NTC in MW", hint=_ONE_OR_MANY),
    ]


def _ntc(typed: Typed) -> EnterCapacity:
    direction, tso = typed.choice("direction"), typed.choice("tso")
    span = Interval(typed.instant("from"), typed.instant("until"))
    return EnterCapacity(rows=_rows(typed, direction, span), tso=tso)


NTC = Action(
    key="enter-ntc",
    title="Enter an NTC",
    explains="It counts like the TSO's own document, and the lower of the two TSOs' values holds. "
    "The daily and intraday auctions follow from it.",
    cli=("capacity ntc",),
    role=Role.OPERATOR,
    on=subjects.CAPACITY,
    fields=_ntc_fields,
    command=_ntc,
    moves=True,
    undo=_AGAIN,
    foresees=_values_foreseen,
    done=_entered,
    at_fault={"The end": "until", "values end": "until", "not a TSO": "tso"},
    leads_to=lambda command: href("/desk/capacity", day=day_of(command.rows[0].start)),
)


def _sheet(typed: Typed) -> EnterCapacity:
    with typed.file() as path:
        rows = read_capacity(path, None, typed.warnings.append)
    return EnterCapacity(rows=rows, tso=typed.choice("tso"))


NTC_SHEET = Action(
    key="load-ntc",
    title="Load NTC values from a sheet",
    explains="A CSV or xlsx file with the columns direction and mw. A row holds for a day, for one "
    "hour of that day, or from one time to another: add the columns day and hour, or from and to.",
    cli=("capacity load",),
    role=Role.OPERATOR,
    on=subjects.CAPACITY,
    fields=lambda step, _: [fields.tso(step, "Given by"), Ask("file", "Sheet", "file")],
    command=_sheet,
    moves=True,
    undo=_AGAIN,
    foresees=_values_foreseen,
    done=_entered,
    leads_to=NTC.leads_to,
)


def _offer_fields(step: Step, name: str) -> list[Ask]:
    is_long_term = auctions.known_auction(step.db, name).period.horizon.long_term
    hint = "It replaces any maintenance periods." if is_long_term else _ONE_OR_MANY
    return [Ask("mw", "Offered MW", hint=hint), fields.tso(step, "Given by")]


def _offer(typed: Typed) -> EnterCapacity:
    auction = auctions.known_auction(typed.step.db, typed.about)
    rows = _rows(typed, str(auction.direction), auction.period.interval)
    return EnterCapacity(rows=rows, tso=typed.choice("tso"), auction=auction.id)


OFFER = Action(
    key="enter-offer",
    title="Enter the offer",
    explains="It counts like the TSO's own document. An auction that waits for it opens at once.",
    cli=("capacity offer",),
    role=Role.OPERATOR,
    on=subjects.AUCTION,
    fields=_offer_fields,
    command=_offer,
    moves=True,
    undo="Enter the right value, until the gate.",
    foresees=_values_foreseen,
    done=_entered,
    at_fault={"whole MW": "mw", "not a TSO": "tso"},
)

CAUSES = {key: key.replace("-", " ").capitalize() for key in sorted(CAUSE_KEYS.values())[::-1]}


def _order_fields(step: Step, _: str) -> list[Ask]:
    return [
        fields.direction(step),
        fields.instant("from", "From", hint="On the quarter hour, CET/CEST."),
        fields.instant("until", "Until"),
        Ask("limit", "MW that may remain", hint=_ONE_OR_MANY),
        Ask("cause", "Cause", options=CAUSES),
        fields.tso(step, "Ordered by"),
        Ask(
            "order", "The TSO's reference", hint="An earlier order's id revises it.", optional=True
        ),
    ]


def _curtail(typed: Typed) -> Curtail:
    return Curtail(
        direction=typed.choice("direction"),
        start=typed.instant("from"),
        end=typed.instant("until"),
        limit=typed.megawatts("limit"),
        cause=typed.choice("cause"),
        tso=typed.choice("tso"),
        order=typed.text("order"),
    )


def _cuts_foreseen(step: Step, command: Curtail, done: Any) -> list[Block]:
    records = [
        {
            "Holder": words.party(step, loss.holding.holder),
            "CAI": loss.holding.right.cai,
            "Horizon": loss.holding.right.horizon,
            "Holds MW": Exact(loss.holding.mw.where(loss.cut).peak),
            "Cut MW": Exact(loss.cut.peak),
            "Cut MWh": Exact(loss.cut.mwh),
            "Compensation EUR": loss.compensation,
        }
        for loss in done.losses
    ]
    note = f"This cuts {_cut_total(done)}, and tells all concerned."
    if done.excess:
        above = capacity.above_limit(Direction.parse(command.direction), done.excess)
        note += f" With firm rights alone, {above}."
    if done.eases:
        note += " A higher limit gives no MW back. Revoking the order does."
    if not done.is_new:
        note += f" It revises the order {done.order}."
    empty = "The rights in force are within this limit."
    return [Table("Cuts", "preview", records, empty, note=note)]


def _cut_total(done: Any) -> str:
    total = sum((loss.compensation for loss in done.losses), ZERO)
    return f"{len(done.losses)} holding(s) for {total:.2f} EUR"


CURTAIL = Action(
    key="curtail",
    title="Curtail on a TSO's word",
    explains="It has the same effect as the TSO's own document.",
    cli=("curtail",),
    role=Role.OPERATOR,
    on=subjects.ORDERS,
    fields=_order_fields,
    command=_curtail,
    moves=True,
    undo="Revoke the order. MW past their nomination gate stay cut.",
    foresees=_cuts_foreseen,
    done=lambda done: f"Order {done.order} has cut {_cut_total(done)}.",
    at_fault={"--to": "until", "not a TSO": "tso", "curtailed only": "cause"},
    released_at=lambda _: "/desk/curtail",
    confirmed_at="/desk/curtail/confirm",
)


def _revoke(typed: Typed) -> RevokeOrder:
    order = orders.details(typed.step.db, *subjects.order_id(typed.about))
    return RevokeOrder(order=order["id"], tso=order["tso"], reason=typed.reason())


REVOKE = Action(
    key="revoke-order",
    title="Revoke the order",
    explains="The MW whose nomination gate is still open go back to their holders, and their "
    "compensation is taken back.",
    cli=("order revoke",),
    role=Role.OPERATOR,
    on=subjects.ORDER,
    fields=(fields.reason("Holders and TSOs are told, in these words."),),
    command=_revoke,
    moves=True,
    undo="Curtail again. Rights that have become firm meanwhile are spared.",
    foresees=lambda _step, _command, revoked: [Text("In short", [("", revoked.summary)])],
    done=lambda revoked: f"The order is revoked. {revoked.summary}",
)
