"""Planning a year's auctions from the calendar file."""

import re
from collections import Counter
from dataclasses import replace
from datetime import date, datetime, time

from gateway.errors import Refusal
from gateway.market.time import at, day_of, parse_instant, show
from gateway.market.workdays import is_working_day
from gateway.office.auctions import offers, planning
from gateway.office.auctions.commands import CalendarRow, CreateAuction, LoadCalendar
from gateway.office.common.step import Step
from gateway.office.workflows import auction_planning
from gateway.store.auctions import AUCTIONS, Auction, Stage


def load_calendar(step: Step, command: LoadCalendar) -> Counter[str]:
    """Plan all the rows of a calendar file, or none. Returns how many had each outcome."""
    done: Counter[str] = Counter()
    problems = []
    lines: dict[str, int] = {}
    for row in command.rows:
        try:
            terms = _terms(step, row)
            if lines.setdefault(terms.id, row.line) != row.line:
                raise Refusal(f"{terms.id} is also in line {lines[terms.id]}. Give one an id.")
            done[_plan_row(step, terms)] += 1
        except Refusal as refusal:
            text = re.sub(r"(?<!\S)--", "", str(refusal))  # a column is named like its option
            problems.append(f"{command.file}, line {row.line}: {text}")
    if problems:
        raise Refusal("\n".join(problems[:50]))
    return done


def _terms(step: Step, row: CalendarRow) -> CreateAuction:
    """The command that a row of the calendar stands for."""
    product = planning.product_named(step, row.direction, row.period, row.product)
    times = product.rules.timetable

    def instant(column: str, text: str, usual: time | None) -> datetime:
        if "T" in text:
            return parse_instant(text)
        if usual is None:
            raise Refusal(f"{column} needs a time of day, such as {text} 12:00.")
        return at(date.fromisoformat(text), usual)

    usual_opens = times.opens if times else None
    usual_closes = times.closes if times else None
    opens = instant("opens", row.opens, usual_opens)
    closes = instant("closes", row.closes, usual_closes)
    results = instant("results", row.results, usual_closes) if row.results else None
    contest_until = instant("contest_until", row.contest_until, None) if row.contest_until else None
    return CreateAuction(
        id=row.id or product.auction_id(),
        direction=row.direction,
        period=row.period,
        product=row.product,
        offered=row.offered,
        maintenance=row.maintenance,
        opens=opens,
        closes=closes,
        results=results,
        contest_until=contest_until,
        reserve_price=row.reserve_price,
    )


def _plan_row(step: Step, terms: CreateAuction) -> str:
    """Plan one auction, and say in a few words what became of it."""
    draft = planning.drafted(step, terms)
    before = AUCTIONS.first(step.db, id=terms.id)
    if before and not before.automatic:
        return _plan_again(step, before, draft)
    topic = f"calendar {terms.id}"
    if terms.closes <= step.at:
        step.alert(topic, f"{terms.id} is left out: it closed {show(terms.closes)}.")
        return "in the past"
    auction_planning.create(step, terms)
    day = day_of(terms.closes)
    rules = step.rules_of(draft)
    if draft.period.horizon.long_term and not is_working_day(rules.calendar, day):
        article = rules.cite(rules.calendar.article)
        step.alert(topic, f"{terms.id} closes on {day}, no working day ({article}).")
    return "planned"


def _plan_again(step: Step, before: Auction, draft: Auction) -> str:
    """A row may change an auction's times and offer until traders have been told of it."""
    if before.revision or before.stage != Stage.PLANNED:
        return "already announced"
    sold_before = (before.direction, before.period, before.product)
    if sold_before != (draft.direction, draft.period, draft.product):
        raise Refusal(
            f"{before.id} is planned as {before.direction} {before.period}, {before.product}."
        )
    draft = replace(draft, number=before.number, rulebook=before.rulebook)
    if offers.current(step, draft) == offers.current(step, before):
        return "unchanged"
    planning.check_times(step, draft)
    planning.forget(step, before)
    planning.schedule_opening(step, AUCTIONS.add(step.db, draft))
    return "changed"
