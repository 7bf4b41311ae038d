"""Revoking an order: its limits end, and the MW whose gate is still open go back."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

from gateway.market.money import euro
from gateway.market.profile import ZERO, Profile, plain
from gateway.market.rulebook import Direction
from gateway.market.time import QUARTER, Interval, round_up, show
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.curtailment import cut_ledger, later_orders, orders
from gateway.office.curtailment.open_gates import open_part
from gateway.office.curtailment.order import HoldingKey, order_name
from gateway.office.parties.standing import readers
from gateway.store.auctions import AUCTIONS, Stage
from gateway.store.orders import CUTS, ORDER_SERIES, Cut, OrderSeries
from gateway.store.rights import RIGHTS


@dataclass(frozen=True)
class Undone:
    """What a revocation does to one holding.

    `given_back` are the MW whose cut is undone, and `taken_back` is their compensation. `stands`
    remains cut, because its gate has closed, and keeps its compensation. `cut_by_others` are those
    of the MW given back that a later order takes instead.
    """

    cai: str
    holder: str
    given_back: Profile
    taken_back: Decimal
    stands: Profile
    cut_by_others: Profile = field(default_factory=Profile)

    def within(self, span: Interval) -> "Undone":
        return replace(
            self,
            given_back=self.given_back.within(span),
            stands=self.stands.within(span),
            cut_by_others=self.cut_by_others.within(span),
        )


def in_force(step: Step, tso: str, document: str) -> list[OrderSeries]:
    """The series of all revisions of an order that are not revoked."""
    return ORDER_SERIES.all(step.db, tso=tso, document=document, revoked_at=None)


def _cuts_of(step: Step, series: list[OrderSeries]) -> list[Cut]:
    """The cuts that stand. Those from before an earlier revocation of this id are left alone."""
    first = series[0]
    cuts = CUTS.all(step.db, tso=first.tso, document=first.document, order=(CUTS.c.month,))
    return [cut for cut in cuts if cut.mw and cut.step >= first.step]


def _undoable(step: Step, cut: Cut) -> Profile:
    return open_part(step, RIGHTS.one(step.db, cai=cut.cai), cut.mw)


def why_too_late(step: Step, series: list[OrderSeries]) -> str | None:
    """If all the time of an order is over, a sentence that says so."""
    end = max(each.end for each in series)
    if end > round_up(step.at, QUARTER):
        return None
    cuts = _cuts_of(step, series)
    mwh = plain(sum((cut.mw.mwh for cut in cuts), ZERO))
    paid = euro(sum((cut.compensation for cut in cuts), ZERO))
    return (
        f"Order {series[0].document} ended at {show(end)}, and all its gates have closed. Its cuts "
        f"of {mwh} MWh stand, with their compensation of {paid} EUR. Its cause can be corrected."
    )


def forecast(step: Step, series: list[OrderSeries]) -> str:
    """What a revocation will give back and what it will not, for the TSO's acknowledgement."""
    cuts = _cuts_of(step, series)
    back = Profile.total(_undoable(step, cut) for cut in cuts)
    stands = Profile.total(cut.mw for cut in cuts) - back
    text = f"The order is revoked, and its cut of {plain(back.mwh)} MWh is undone."
    return f"{text} {what_stands(stands)}".strip()


def what_stands(mw: Profile) -> str:
    """The sentence about MW that stay cut. It is empty if there are none."""
    if not mw:
        return ""
    return (
        f"The cut of {plain(mw.mwh)} MWh from {show(mw.span.start)} to {show(mw.span.end)} stands "
        "with its compensation, because the nomination gate has closed."
    )


def end_limits(step: Step, series: list[OrderSeries], reason: str) -> None:
    """Mark an order as revoked. From now on its limits hold for nothing."""
    orders.end_limits(step, series[0].tso, series[0].document)
    for each in series:
        ORDER_SERIES.change(step.db, each, revoked_at=step.at, revoked_for=reason)


def undo_cuts(step: Step, series: list[OrderSeries]) -> list[Undone]:
    """Give back the MW whose gate is open, and take back their compensation."""
    by_holding: dict[HoldingKey, list[Cut]] = defaultdict(list)
    for cut in _cuts_of(step, series):
        by_holding[cut.cai, cut.holder].append(cut)
    undone = []
    for (cai, holder), cuts in sorted(by_holding.items()):
        given_back = Profile()
        taken_back = ZERO
        for cut in cuts:
            mw = _undoable(step, cut)
            if mw:
                given_back += mw
                taken_back += cut_ledger.give_back(step, cut, mw, f"Order {cut.document} revoked")
        stands = Profile.total(cut.mw for cut in cuts) - given_back
        undone.append(Undone(cai, holder, given_back, taken_back, stands))
    return undone


def apply_later_orders(
    step: Step,
    series: list[OrderSeries],
    undone: list[Undone],
    held_before: Mapping[HoldingKey, Profile],
) -> list[Undone]:
    """Let the orders and transfers that came after this order do what they would without it."""
    hours: dict[Direction, Profile] = defaultdict(Profile)
    for each in undone:
        if each.given_back:
            hours[RIGHTS.one(step.db, cai=each.cai).direction] += each.given_back
    cut_before = [_cut(step, each) for each in undone]
    for direction in hours:
        later_orders.cut_again(step, direction, series[0].step, hours[direction], held_before)
    return [
        replace(each, cut_by_others=(_cut(step, each) - cut).positive().capped(each.given_back))
        for each, cut in zip(undone, cut_before, strict=True)
    ]


def _cut(step: Step, undone: Undone) -> Profile:
    """What all orders have cut from the holding."""
    return Profile.total(cut.mw for cut in CUTS.all(step.db, cai=undone.cai, holder=undone.holder))


def auctions_under_the_limit(step: Step, series: list[OrderSeries]) -> list[str]:
    """The auctions for the order's time that have cleared since it came. Their results stand."""
    names = []
    for each in series:
        since = AUCTIONS.c.closes > each.at
        for auction in AUCTIONS.all(step.db, since, direction=each.direction, stage=Stage.CLEARED):
            delivery = auction.period.interval
            if delivery.start < each.end and each.start < delivery.end:
                names.append(auction.id)
    return list(dict.fromkeys(names))


def tell(
    step: Step, series: list[OrderSeries], undone: list[Undone], auctions: list[str], reason: str
) -> None:
    """Tell each holder and its nominators about its own MW, and the TSOs about all."""
    concerned: dict[str, list[Undone]] = defaultdict(list)
    for border in dict.fromkeys(each.direction.border for each in series):
        for tso in step.rulebooks[border].tsos:
            concerned[tso] = []
    for each in undone:
        rules = step.rulebooks[RIGHTS.one(step.db, cai=each.cai).direction.border]
        span = (each.given_back + each.stands).span
        for party, own_span in readers(step.db, each.holder, rules, span).items():
            shown = each.within(own_span)
            if party != each.holder and party not in rules.tsos:  # a nominator sees no money
                shown = replace(shown, taken_back=ZERO)
            if shown.given_back or shown.stands:
                concerned[party].append(shown)
    tso, document = series[0].tso, series[0].document
    for party, own in concerned.items():
        outcome = in_words(own, auctions if step.is_tso(party) else [])
        text = f"The {order_name(tso, document)} is revoked. {outcome} The reason: {reason}"
        notify(step, party, "order-revoked", document, text)


def in_words(undone: list[Undone], auctions: list[str]) -> str:
    """What a revocation has undone for these holdings, what stands, and why."""
    mwh = plain(sum((each.given_back.mwh for each in undone), ZERO))
    taken_back = sum((each.taken_back for each in undone), ZERO)
    and_money = f", and {euro(taken_back)} EUR of compensation are taken back" if taken_back else ""
    sentences = [f"Its cut of {mwh} MWh is undone{and_money}."]
    cut_by_others = sum((each.cut_by_others.mwh for each in undone), ZERO)
    if cut_by_others:
        sentences.append(f"Other orders cut {plain(cut_by_others)} MWh of these, on their terms.")
    sentences.append(what_stands(Profile.total(each.stands for each in undone)))
    if auctions:
        more = f" and {len(auctions) - 3} more" if len(auctions) > 3 else ""
        sentences.append(f"Cleared under its limit, and final: {', '.join(auctions[:3])}{more}.")
    return " ".join(sentence for sentence in sentences if sentence)
