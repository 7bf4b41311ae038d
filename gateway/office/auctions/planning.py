"""Planning an auction, by command or from the calendar file."""

import re
from collections import Counter
from dataclasses import replace
from datetime import date, datetime, time

from gateway.errors import Refusal
from gateway.market.product import Product
from gateway.market.profile import Run
from gateway.market.rulebook import Direction, Gate
from gateway.market.time import DeliveryPeriod, Horizon, at, day_of, parse_instant, show
from gateway.market.workdays import is_working_day
from gateway.office.auctions import offers
from gateway.office.commands import CalendarRow, CreateAuction, LoadCalendar
from gateway.office.settlement import invoicing
from gateway.office.step import Step
from gateway.store import deadlines
from gateway.store.auctions import AUCTIONS, Auction, Stage
from gateway.store.deadlines import Event


def create(step: Step, command: CreateAuction) -> None:
    auction = _drafted(step, command)
    for planned in AUCTIONS.all(step.db, period=auction.period, direction=auction.direction):
        if planned.automatic and not planned.revision and planned.product == auction.product:
            forget(step, planned)
    if AUCTIONS.first(step.db, id=command.id):
        raise Refusal(f"The auction {command.id} already exists.")
    check_times(step, auction)
    add(step, auction)
    offers.refresh_days(step, auction.direction.border, auction.period.interval)


def add(step: Step, auction: Auction) -> Auction:
    """Give a new auction its number and its opening."""
    auction = AUCTIONS.add(step.db, replace(auction, number=AUCTIONS.next(step.db, "number")))
    schedule_opening(step, auction)
    if auction.period.horizon is Horizon.MONTHLY:
        invoicing.bring_forward(step, auction)
    return auction


def schedule_opening(step: Step, auction: Auction) -> None:
    due = max(auction.opens, step.at)
    deadlines.put(step.db, due, auction.direction.border, Event.AUCTION_OPENS, auction.id)


def unschedule(step: Step, auction: Auction) -> None:
    events = (Event.INDICATIVE_OFFER, Event.AUCTION_OPENS, Event.AUCTION_CLEARS)
    deadlines.drop(step.db, auction.direction.border, auction.id, *events)


def forget(step: Step, auction: Auction) -> None:
    """Remove an auction that nobody has been told of."""
    unschedule(step, auction)
    AUCTIONS.remove(step.db, auction)


def free_id(step: Step, product: Product) -> str:
    names = (product.auction_id(number) for number in range(1, 1000))
    return next(name for name in names if AUCTIONS.first(step.db, id=name) is None)


def _product(step: Step, direction_text: str, period: str, name: str) -> Product:
    direction = Direction.parse(direction_text)
    return Product(step.rules_for(direction), direction, DeliveryPeriod.parse(period), name)


def _drafted(step: Step, command: CreateAuction) -> Auction:
    product = _product(step, command.direction, command.period, command.product)
    # 35 characters is what the oldest document versions hold.
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,34}", command.id):
        raise Refusal(
            f"{command.id!r} cannot be an auction's id. Use up to 35 letters, digits and . _ -"
        )
    maintenance = tuple(sorted(Run(*each) for each in command.maintenance))
    try:
        product.check()
        offered = product.offer(command.offered) if command.offered else ()
        product.check_maintenance(maintenance, offered)
    except ValueError as error:
        raise Refusal(str(error)) from None
    return Auction(
        id=command.id,
        number=0,
        rulebook=step.rulebook_digest(product.direction.border),
        direction=product.direction,
        period=product.period,
        product=product.name,
        offered=offered,
        maintenance=maintenance,
        opens=command.opens,
        closes=command.closes,
        results_at=command.results,
        contest_until=command.contest_until,
    )


def check_times(step: Step, auction: Auction) -> None:
    """Refuse times that cannot work, and warn of those that the rulebook frowns on."""
    rules, period = step.rules_of(auction), auction.period
    closes, results = f"--closes {show(auction.closes)}", auction.results_at or auction.closes
    if auction.closes <= auction.opens:
        raise Refusal(f"{closes} must be later than --opens {show(auction.opens)}.")
    if auction.closes <= step.at:
        raise Refusal(f"{closes} has passed; it is {show(step.at)}.")
    if results < auction.closes:
        raise Refusal(f"--results {show(results)} must not be earlier than {closes}.")
    if auction.contest_until and auction.contest_until <= results:
        raise Refusal(f"--contest-until must be later than the results, at {show(results)}.")
    ends = closes if results == auction.closes else f"--results {show(results)}"
    gate = rules.nomination.closes(
        Gate.of(period.horizon), period.first_day, auction.direction, rules.zones
    )
    if results >= gate and not period.horizon.long_term:
        raise Refusal(f"{ends} leaves no time to nominate; that gate is at {show(gate)}.")
    if results > period.interval.start:
        raise Refusal(f"{ends} is after delivery starts, at {show(period.interval.start)}.")
    if results >= gate:
        step.alert(
            f"auction {auction.id}",
            f"{auction.id} closes after the nomination gate for {period.first_day}. "
            "Its winners will pay for that day and cannot use it.",
        )
    if rules.timetable and period.horizon.long_term and not auction.revision:
        times = rules.timetable
        due = (
            times.yearly_notice_days
            if period.horizon is Horizon.YEARLY
            else times.monthly_notice_days
        )
        given = (day_of(auction.closes) - day_of(max(auction.opens, step.at))).days
        if given < due:
            step.alert(
                f"notice {auction.id}",
                f"Warning: {auction.id} is published {given} days before its gate, and a notice of "
                f"{due} days is due ({rules.cite(times.article)}).",
            )


def load_calendar(step: Step, command: LoadCalendar) -> Counter[str]:
    """All the rows or none. Returns how many auctions were planned, changed and left alone."""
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
    product = _product(step, row.direction, row.period, row.product)
    times = product.rules.timetable

    def instant(column: str, text: str, usual: time | None) -> datetime:
        if "T" in text:
            return parse_instant(text)
        if usual is None:
            raise Refusal(f"{column} needs a time of day, such as {text} 12:00.")
        return at(date.fromisoformat(text), usual)

    return CreateAuction(
        id=row.id or product.auction_id(),
        direction=row.direction,
        period=row.period,
        product=row.product,
        offered=row.offered,
        maintenance=row.maintenance,
        opens=instant("opens", row.opens, times.opens if times else None),
        closes=instant("closes", row.closes, times.closes if times else None),
        results=instant("results", row.results, times.closes if times else None)
        if row.results
        else None,
        contest_until=instant("contest_until", row.contest_until, None)
        if row.contest_until
        else None,
    )


def _plan_row(step: Step, terms: CreateAuction) -> str:
    draft, before = _drafted(step, terms), AUCTIONS.first(step.db, id=terms.id)
    if before and not before.automatic:
        draft = replace(draft, number=before.number, rulebook=before.rulebook)
        if before.revision or before.stage != Stage.PLANNED:
            return "already announced"
        if (before.direction, before.period, before.product) != (
            draft.direction,
            draft.period,
            draft.product,
        ):
            raise Refusal(
                f"{terms.id} is planned as {before.direction} {before.period}, {before.product}."
            )
        if offers.current(step, draft) == offers.current(step, before):
            return "unchanged"
        check_times(step, draft)
        forget(step, before)
        schedule_opening(step, AUCTIONS.add(step.db, draft))
        return "changed"
    if terms.closes <= step.at:
        step.alert(
            f"calendar {terms.id}", f"{terms.id} is left out: it closed {show(terms.closes)}."
        )
        return "in the past"
    create(step, terms)
    day, rules = day_of(terms.closes), step.rules_of(draft)
    if draft.period.horizon.long_term and not is_working_day(rules.calendar, day):
        article = rules.cite(rules.calendar.article)
        step.alert(
            f"calendar {terms.id}", f"{terms.id} closes on {day}, no working day ({article})."
        )
    return "planned"
