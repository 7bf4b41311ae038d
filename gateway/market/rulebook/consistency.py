"""Settings of different sections that contradict each other."""

from collections.abc import Iterator, Sequence
from itertools import product

from gateway.market.rulebook.sections import RulebookSections
from gateway.market.rulebook.usage import Gate
from gateway.market.rulebook.values import Scoped
from gateway.market.time import DAY, EPOCH, Horizon, at, day_of


def contradictions(rules: RulebookSections) -> Iterator[str]:
    checks = (_areas, _zones, _scopes, _sections, _bid_forms, _units)
    for check in (*checks, _daily_times, _intraday_times, _after_cycles, _secondary):
        yield from check(rules)


def _areas(rules: RulebookSections) -> Iterator[str]:
    for key in ("eic", "tso"):
        if len({getattr(area, key) for area in rules.areas}) < len(rules.areas):
            yield f"areas has the same {key} twice"
    sharing = [share.tso for share in rules.payment.shares]
    if len(set(sharing) & set(rules.tsos)) < len(sharing):
        yield "payment.shares must name TSOs of the areas, each once"
    if rules.nomination.leading_zone and len(rules.areas) > 2:
        yield 'nomination.matching = "leading-side" needs one area on each side'


def _zones(rules: RulebookSections) -> Iterator[str]:
    nomination, parties = rules.nomination, rules.parties
    zones = [
        ("nomination.leading_zone", nomination.leading_zone),
        ("nomination.corridor.zone", nomination.corridor and nomination.corridor.zone),
        *(("nomination.early_gates.zone", early.zone) for early in nomination.early_gates),
        *(
            ("parties.requirements.balance_group_in", zone)
            for requirement in parties.requirements
            for zone in requirement.balance_group_in
        ),
    ]
    if parties.membership:
        zones += [("parties.membership.zones", zone) for zone in parties.membership.zones]
    for key, zone in zones:
        if zone and zone not in rules.zones:
            yield f"{key} must be {' or '.join(rules.zones)}, not {zone}"
    if (collecting := rules.payment.collecting_zone) not in (*rules.zones, "exporting"):
        choices = f"{', '.join(rules.zones)} or exporting"
        yield f"payment.collecting_zone must be {choices}, not {collecting}"


def _scopes(rules: RulebookSections) -> Iterator[str]:
    nomination = rules.nomination
    exclusive: dict[str, Sequence[Scoped]] = {
        "bidding.on_paper": rules.bidding.on_paper,
        "daily": rules.daily,
        "cover": rules.cover,
        "contest": rules.contest,
        "curtailment.firm": rules.curtailment.firm,
        "payment.terms": rules.payment.terms,
        "payment.credits": rules.payment.credits,
        "payment.disputes": rules.payment.disputes,
    }
    named = [("nomination.early_gates", early.direction) for early in nomination.early_gates]
    if nomination.authorisation:
        named.append(("nomination.authorisation", nomination.authorisation.direction))
    for key, entries in (exclusive | {"bidding.terms": rules.bidding.terms}).items():
        for entry in entries:
            named.append((key, entry.direction))
            for horizon in entry.horizons:
                if horizon not in rules.bidding.horizons:
                    yield f"{key}.horizons names {horizon}, which bidding.horizons does not"
    known = [str(direction) for direction in rules.directions]
    for key, text in named:
        if text is not None and text not in known:
            yield f"{key}.direction must be {' or '.join(known)}, not {text}"
    for key, direction, horizon in product(exclusive, rules.directions, rules.bidding.horizons):
        if sum(entry.covers(direction, horizon) for entry in exclusive[key]) > 1:
            yield f"{key} has two entries for {direction}"


def _sections(rules: RulebookSections) -> Iterator[str]:
    bidding = rules.bidding
    if {*bidding.products, *bidding.daily_products} != {"base"} and rules.peak is None:
        yield "peak is missing, which the products peak and off-peak need"
    if (Horizon.INTRADAY in bidding.horizons) != (rules.intraday is not None):
        yield "the section intraday and intraday in bidding.horizons go together"
    for horizon in bidding.horizons:
        if not any(horizon in group for group in rules.curtailment.order):
            yield f"curtailment.order must name {horizon}"
    if rules.daily and not (Horizon.DAILY in bidding.horizons and "base" in bidding.daily_products):
        yield "daily needs daily in bidding.horizons, and base in bidding.daily_products"
    authorised = rules.nomination.authorisation
    for firm in rules.curtailment.firm:
        has_one = authorised and authorised.holds_for(firm.direction)
        if firm.since == "authorisation" and not has_one:
            yield "curtailment.firm since an authorisation needs the direction that has one"


def _bid_forms(rules: RulebookSections) -> Iterator[str]:
    for terms in rules.bidding.terms:
        if (terms.all_or_nothing or terms.blocks) and rules.clearing.ties != "earliest-first":
            yield 'bidding.terms: all_or_nothing and blocks need clearing.ties = "earliest-first"'
        if terms.blocks and terms.horizons != (Horizon.DAILY,):
            yield 'bidding.terms: blocks need horizons = ["daily"]'


def _units(rules: RulebookSections) -> Iterator[str]:
    sold = rules.bidding.mtu_minutes
    if min(sold) < 60 and rules.bidding.price_per != "MWh":
        yield 'bidding.mtu_minutes below 60 need bidding.price_per = "MWh"'
    for minutes in sold:
        if minutes < min(rules.nomination.resolutions_minutes):
            yield f"bidding.mtu_minutes has {minutes}, so nomination.resolutions_minutes needs it"
    if any(daily.mtu not in sold for daily in rules.daily):
        yield "daily.mtu must be one of bidding.mtu_minutes"
    if rules.intraday and rules.intraday.mtu not in sold:
        yield "intraday.mtu must be one of bidding.mtu_minutes"


def _intraday_times(rules: RulebookSections) -> Iterator[str]:
    intraday, day = rules.intraday, day_of(EPOCH)
    if intraday is None:
        return
    if intraday.opens is not None and intraday.opens < rules.nomination.daily_gate:
        yield "intraday.opens must not be earlier than nomination.daily_gate"
    for session in intraday.sessions:
        bidding, name = session.bidding(day), f"intraday.sessions from {session.start:%H:%M}"
        if bidding.start < rules.nomination.closes(Gate.DAILY, day):
            yield f"{name} must not open before nomination.daily_gate"
        if bidding.end >= intraday.gate(session.delivery(day).start):
            yield f"{name} must close more than intraday.nomination_minutes before its start"


def _daily_times(rules: RulebookSections) -> Iterator[str]:
    nomination, day = rules.nomination, day_of(EPOCH)
    for direction in rules.directions if rules.daily else ():
        daily = next((d for d in rules.daily if d.covers(direction, Horizon.DAILY)), None)
        if daily is None:
            yield f"daily has no closing time for {direction}"
            continue
        gate = nomination.closes(Gate.DAILY, day, direction, rules.zones)
        if daily.closes <= nomination.long_term_gate or at(day_of(gate), daily.closes) >= gate:
            yield "daily.closes must lie between the long-term and the daily nomination gate"
        if daily.opens is not None and daily.opens >= daily.closes:
            yield "daily.opens must be earlier than daily.closes"
        by_offer = any(
            terms.covers(direction, Horizon.DAILY)
            and (terms.max_bid_percent or terms.max_total_percent)
            for terms in rules.bidding.terms
        )
        if by_offer and daily.opens is not None and daily.opens < nomination.long_term_gate:
            yield "daily.opens is before the offer is fixed, but bidding.terms limits bids by it"


def _after_cycles(rules: RulebookSections) -> Iterator[str]:
    """An auction sells what the nominations leave, so it waits for their correction cycle."""
    cycle, day = rules.nomination.correction_cycle, day_of(EPOCH)
    if cycle is None:
        return
    key = "nomination.correction_cycle"
    for daily in rules.daily:
        opens_early = daily.opens is not None and daily.opens < cycle.long_term_until
        if opens_early or daily.closes <= cycle.long_term_until:
            yield f"daily auctions must not take bids before {key}.long_term_until"
    if intraday := rules.intraday:
        openings = [session.bidding(day).start for session in intraday.sessions]
        if intraday.opens is not None:
            openings.append(at(day - DAY, intraday.opens))
        if any(opens < rules.nomination.final_at(Gate.DAILY, day) for opens in openings):
            yield f"intraday capacity must not open before {key}.daily_until"


def _secondary(rules: RulebookSections) -> Iterator[str]:
    nomination, resale = rules.nomination, rules.resale
    for key, deadline in (
        ("transfer.deadline", rules.transfer and rules.transfer.deadline),
        ("resale.daily", resale and resale.daily),
        (
            "nomination.authorisation.sent",
            nomination.authorisation and nomination.authorisation.sent,
        ),
    ):
        if deadline:
            days = deadline.days or deadline.working_days or 0
            if days < 1 or (days == 1 and deadline.at and deadline.at > nomination.long_term_gate):
                yield f"{key} must not be later than nomination.long_term_gate"
    if resale and resale.monthly:
        if len({horizon for horizon in rules.bidding.horizons if horizon.long_term}) < 2:
            yield (
                "resale.monthly needs yearly and monthly in bidding.horizons, "
                "or two other long-term horizons"
            )
        if resale.monthly.at is not None and not (
            resale.monthly.days or resale.monthly.working_days
        ):
            yield (
                "resale.monthly could fall after the opening; leave out at, or name an earlier day"
            )
    if resale and resale.daily and Horizon.DAILY not in rules.bidding.horizons:
        yield "resale.daily needs daily in bidding.horizons"
