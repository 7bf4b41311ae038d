"""The portal's first page: what closes next, and what waits for the party."""

from collections.abc import Iterator

from fastapi import APIRouter, Request, Response

from gateway.market.rulebook import Gate
from gateway.market.time import DAY, Interval, day_of
from gateway.office.common.step import Step
from gateway.office.views import parties, portfolio, schedules
from gateway.web.access import Member
from gateway.web.blocks import Badge, Block, Countdown, Link, Table
from gateway.web.listing import Record
from gateway.web.pages import Page, href, render
from gateway.web.portal import bids, messages, trades
from gateway.web.site import Here

router = APIRouter()
_DAYS = 3


def _nominations(step: Step, eic: str) -> Iterator[Record]:
    for day in (day_of(step.at) + DAY * n for n in range(1, _DAYS + 1)):
        span = Interval.of_day(day)
        sent = schedules.nominated_by(step, eic, day)
        to_correct = schedules.to_correct(step, eic, day)
        for holding in portfolio.to_nominate(step.db, eic, span):
            right, gate = holding.right, Gate.of(holding.right.horizon)
            rules = step.rules_for(right.direction, day)
            closes = rules.nomination.closes(gate, day, right.direction, rules.zones)
            state = "done" if (right.cai, holding.holder) in sent else "waiting"
            if until := to_correct.get((right.cai, holding.holder)):
                state, closes = "sides differ", until
            if holding.mw and gate is not Gate.INTRADAY and closes > step.at:
                usable = portfolio.state(step, right, holding.holder, span)
                free = portfolio.may_nominate(step, right.cai, holding.holder, span)
                yield {
                    "Delivery": Link(str(day), href("/portal/schedule", day=day)),
                    "Direction": str(right.direction),
                    "CAI": right.cai,
                    "MW": int(holding.mw.peak),
                    "May nominate MW": int(free.peak) if free else 0,
                    "Schedule": Badge(state if usable == "usable" else usable),
                    "Gate": closes,
                    "Time left": Countdown(closes),
                }


@router.get("/portal")
def next_gates(request: Request, site: Here, visitor: Member) -> Response:
    with site.reading() as step:
        nominations = sorted(_nominations(step, visitor.eic), key=lambda record: record["Gate"])
        waiting, recent = (
            trades.to_answer(step, visitor.eic),
            messages.sent(step, visitor.eic, range(5)),
        )
        recent.window, recent.title = None, "Your latest files"
        recent.links = [Link("All messages", "/portal/messages")]
        empty = f"You hold no right to nominate in the next {_DAYS} days."
        blocks: list[Block] = [
            *([waiting] if waiting.records else []),
            bids.open_auctions(step, visitor.eic, 12),
            Table("Nomination gates", "nominations", nominations, empty),
            recent,
        ]
        lead = f"{parties.name_of(step.db, visitor.eic)} · {visitor.eic}"
    return render(request, Page("Next gates", blocks, lead))
