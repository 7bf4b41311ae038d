"""Judging a resale: rights that go back to a long-term auction or to the daily ones."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, datetime

from gateway.documents.form import Examined
from gateway.engine.submission import Outcome, Submission, accept, reject
from gateway.market.findings import Code, Fault, Finding
from gateway.market.profile import Profile
from gateway.market.time import Interval, show
from gateway.office.auctions import specification
from gateway.office.common.step import Step
from gateway.office.rights import trade_checks
from gateway.office.secondary import size_limits
from gateway.store.auctions import AUCTIONS, Auction, Stage
from gateway.store.rights import RIGHTS, Right
from gateway.store.trades import RESALES, Resale, State

Revise = Callable[[Step, list[Resale], list[Resale]], None]


def _content(resale: Resale) -> tuple[object, ...]:
    """What must be equal for a revision to repeat a resale unchanged."""
    return resale.series, resale.cai, resale.auction, resale.day, resale.asked


def judge(step: Step, submission: Submission, revise: Revise) -> Outcome:
    """Accept or reject a resale. Until its deadline, a revision can change or withdraw it.

    If it is accepted, `revise` gets the resales that it drops and those that are new.
    """
    holder = submission.party.eic
    standing = RESALES.c.state.not_in((State.WITHDRAWN, State.HANDED_BACK))
    earlier = RESALES.all(step.db, standing, holder=holder, document=submission.document.id)
    findings: list[Finding] = []
    asked: list[tuple[Examined, Resale]] = []
    series = [] if submission.withdraws else submission.series
    for each in series:
        right, faults = trade_checks.right_of(step, submission, each, "resale")
        if right and not each.faults and not faults:
            parts, faults = _parts(step, submission, each, right)
            asked += [(each, part) for part in parts]
        too_many = size_limits.too_many_resale_days(step, len(asked))
        if too_many:
            return reject([too_many])
        findings += [*each.faults, *(each.finding(*fault) for fault in faults)]
    if findings:
        return reject(findings)

    wanted = {_content(part) for _, part in asked}
    kept = {_content(resale) for resale in earlier}
    dropped = [resale for resale in earlier if _content(resale) not in wanted]
    budget = trade_checks.Budget(step, holder)
    new = []
    for resale in dropped:
        budget.refund(resale.cai, resale.mw)
        if _fixed(step, resale):
            text = (
                f"What was resold for {resale.auction or resale.day} is "
                f"fixed since {show(resale.deadline)}."
            )
            findings.append(
                Finding(Code.GATE, f"{text} Repeat it unchanged.", series=resale.series)
            )
    for each, part in asked:
        if _content(part) in kept:
            continue
        new.append(_within_maintenance(step, part, budget))
        faults = list(_late(step, part)) or list(budget.spend(part.cai, new[-1].mw))
        findings += [each.finding(*fault) for fault in faults]
    if findings:
        return reject(findings)
    note = "The resale is withdrawn." if dropped and not asked else None
    return accept(lambda: revise(step, dropped, new), note=note)


def _fixed(step: Step, resale: Resale) -> bool:
    """Whether a resale can no longer be changed."""
    auction = AUCTIONS.first(step.db, id=resale.auction or "")
    opened = auction is not None and auction.stage != Stage.PLANNED
    return resale.state != State.PENDING or step.at >= resale.deadline or opened


def _late(step: Step, resale: Resale) -> Iterator[Fault]:
    day = resale.day or step.auction(str(resale.auction)).period.first_day
    rules = step.rules_for(resale.direction, day)
    article = rules.cite(rules.resale.article if rules.resale else "")
    if step.at < resale.deadline and _fixed(step, resale):
        yield Code.GATE, f"{resale.auction} is no longer planned, and takes no resales."
    yield from trade_checks.late(
        step, f"A resale for {resale.auction or resale.day}", resale.deadline, article
    )


def _parts(
    step: Step, submission: Submission, examined: Examined, right: Right
) -> tuple[list[Resale], list[Fault]]:
    """One resale for a long-term auction, or one for each day."""
    mw = examined.curve.profile
    name = examined.series.auction
    auction = AUCTIONS.first(step.db, id=name) if name else None

    def part(auction: str | None, day: date | None, mw: Profile, deadline: datetime) -> Resale:
        return Resale(
            id=0,
            holder=submission.party.eic,
            cai=right.cai,
            direction=right.direction,
            document=submission.document.id,
            series=examined.series.id,
            auction=auction,
            day=day,
            asked=mw,
            mw=mw,
            deadline=deadline,
        )

    if name and auction is None:
        return [], [
            (Code.LOCAL_RULE, f"There is no auction {name!r}. For the daily auctions name none.")
        ]
    if auction and auction.direction != right.direction:
        return [], [(Code.AREA, f"{auction.id} sells {auction.direction}, not {right.direction}.")]
    if auction and mw and not auction.period.interval.contains(mw.span):
        return [], [(Code.INTERVAL, f"{auction.id} sells only {auction.period.interval}.")]
    if auction and auction.period.horizon.long_term:
        rules = step.rules_for(right.direction, auction.period.first_day)
        deadline = specification.resale_due(auction, rules)
        if deadline is None:
            return [], [
                (Code.LOCAL_RULE, f"Under {rules.name} nothing is resold into {auction.id}.")
            ]
        hours = step.product_of(step.auction(right.auction)).hours
        faults = list(_profile_faults(step, auction, right, mw.where(hours)))
        return [part(auction.id, None, mw.where(hours), deadline)] if mw else [], faults
    daily_terms = {}
    for rules, days in step.rules_over(right.direction.border, mw.span if mw else right.interval):
        if rules.resale and rules.resale.daily:
            daily_terms[rules.valid_from] = rules.resale.daily
        elif mw.within(days) or not mw:
            text = f"Under {rules.name} nothing is resold into daily auctions."
            return [], [(Code.LOCAL_RULE, text)]
    if mw and not right.interval.contains(mw.span):
        return [], [(Code.OVERRUN, f"{right.cai} holds only for {right.interval}.")]
    if not mw:
        return [], []
    parts = []
    for day in mw.span.days():
        of_day = mw.within(Interval.of_day(day))
        if of_day:
            rules = step.rules_for(right.direction, day)
            deadline = trade_checks.deadline(rules, daily_terms[rules.valid_from], of_day)
            parts.append(part(None, day, of_day, deadline))
    return parts, []


def _maintenance(step: Step, right: Right) -> Profile:
    return step.auction(right.auction).reduced_hours


def takes_back(step: Step, auction: Auction, right: Right) -> bool:
    """Whether a right is of a long-term auction's direction and product, and for a longer time."""
    sold, first = auction.period.interval, step.auction(right.auction)
    longer = right.interval != sold and right.interval.contains(sold)
    return longer and (first.direction, first.product) == (auction.direction, auction.product)


def _profile_faults(step: Step, auction: Auction, right: Right, mw: Profile) -> Iterator[Fault]:
    """An auction takes back a longer right of its own product, for the whole of its period."""
    rules = step.rules_on(right.direction.border, auction.period.first_day)
    article = rules.cite(rules.resale.article if rules.resale else "")
    if not takes_back(step, auction, right):
        text = (
            f"{auction.id} takes back {auction.product} rights for a longer period that includes "
            f"{auction.period}, and {right.cai} is none"
        )
        yield Code.LOCAL_RULE, f"{text} ({article})."
    gap = step.product_of(auction).profile([int(mw.peak)]) - mw
    if gap != gap.where(_maintenance(step, right)):
        text = f"A resale into {auction.id} is the same MW in all its {auction.product} hours"
        yield Code.LOCAL_RULE, f"{text} ({article})."


def _within_maintenance(step: Step, resale: Resale, budget: trade_checks.Budget) -> Resale:
    """Where announced maintenance has shrunk the right, the resale is at most what is left."""
    if resale.auction is None or not resale.mw:
        return resale
    reduced = resale.mw.where(_maintenance(step, RIGHTS.one(step.db, cai=resale.cai)))
    return replace(
        resale, mw=resale.mw - reduced + reduced.capped(budget.left(resale.cai, resale.mw.span))
    )


def failed_since(step: Step, submission: Submission) -> list[str]:
    """A sentence on each way in which the resales of an accepted document have come to nothing."""
    own = RESALES.all(step.db, holder=submission.party.eic, document=submission.document.id)
    latest = {(each.series, each.auction, each.day): each for each in own}
    sentences = []
    for each in latest.values():
        if each.state in (State.HANDED_BACK, State.LOST):
            sentences.append(f"Since then, MW of resale {each.series} were {each.state}.")
    return list(dict.fromkeys(sentences))
