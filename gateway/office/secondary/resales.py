"""Returning rights to a monthly auction or to the daily ones (at-si-2010 15.2)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime

from gateway.documents.form import Examined
from gateway.engine.submission import Outcome, Submission, accept, reject
from gateway.market.findings import Code, Fault, Finding
from gateway.market.profile import Profile
from gateway.market.rulebook import Gate
from gateway.market.time import Horizon, Interval, show
from gateway.office.auctions import specification
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.curtailment import cuts
from gateway.office.rights import documents, trade_checks
from gateway.office.schedules import gates, updates
from gateway.store import rights
from gateway.store.auctions import AUCTIONS, Auction, Stage
from gateway.store.rights import RESOLD, RIGHTS, Holding, Right
from gateway.store.trades import RESALES, Resale, State


def _content(resale: Resale) -> tuple[object, ...]:
    return resale.series, resale.cai, resale.auction, resale.day, resale.asked


def judge(step: Step, submission: Submission) -> Outcome:
    """Until its deadline a resale can be changed or withdrawn by a revision."""
    holder = submission.party.eic
    standing = RESALES.c.state.not_in((State.WITHDRAWN, State.HANDED_BACK))
    earlier = RESALES.all(step.db, standing, holder=holder, document=submission.document.id)
    findings: list[Finding] = []
    asked: list[tuple[Examined, Resale]] = []
    for each in () if submission.withdraws else submission.series:
        right, faults = trade_checks.right_of(step, submission, each, "resale")
        if right and not each.faults and not faults:
            parts, faults = _parts(step, submission, each, right)
            asked += [(each, part) for part in parts]
        findings += [*each.faults, *(each.finding(*fault) for fault in faults)]
    if findings:
        return reject(findings)

    wanted, kept = {_content(part) for _, part in asked}, set(map(_content, earlier))
    dropped = [resale for resale in earlier if _content(resale) not in wanted]
    purse, new = trade_checks.Purse(step, holder), []
    for resale in dropped:
        purse.refund(resale.cai, resale.mw)
        if _fixed(step, resale):
            text = (
                f"What was resold for {resale.auction or resale.day} is "
                f"fixed since {show(resale.deadline)}."
            )
            findings.append(
                Finding(Code.GATE, f"{text} Repeat it unchanged.", series=resale.series)
            )
    for each, part in (pair for pair in asked if _content(pair[1]) not in kept):
        new.append(_within_maintenance(step, part, purse))
        faults = list(_late(step, part)) or list(purse.spend(part.cai, new[-1].mw))
        findings += [each.finding(*fault) for fault in faults]
    if findings:
        return reject(findings)
    note = "The resale is withdrawn." if dropped and not asked else None
    return accept(lambda: _replace(step, dropped, new), note=note)


def _fixed(step: Step, resale: Resale) -> bool:
    auction = AUCTIONS.first(step.db, id=resale.auction or "")
    opened = auction is not None and auction.stage != Stage.PLANNED
    return resale.state != State.PENDING or step.at >= resale.deadline or opened


def _late(step: Step, resale: Resale) -> Iterator[Fault]:
    rules = step.rulebooks[resale.direction.border]
    article = rules.cite(rules.resale.article if rules.resale else "")
    if step.at < resale.deadline and _fixed(step, resale):
        yield Code.GATE, f"{resale.auction} is no longer planned, and takes no resales."
    yield from trade_checks.late(
        step, f"A resale for {resale.auction or resale.day}", resale.deadline, article
    )


def _parts(
    step: Step, submission: Submission, examined: Examined, right: Right
) -> tuple[list[Resale], list[Fault]]:
    """One resale for a monthly auction, or one for each day."""
    rules, mw, name = (
        step.rulebooks[right.direction.border],
        examined.curve.profile,
        examined.series.auction,
    )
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
        deadline = specification.resale_due(auction, rules)
        if deadline is None:
            return [], [
                (Code.LOCAL_RULE, f"Under {rules.name} nothing is resold into {auction.id}.")
            ]
        hours = step.product_of(step.auction(right.auction)).hours
        faults = list(_profile_faults(step, auction, right, mw.where(hours)))
        return [part(auction.id, None, mw.where(hours), deadline)] if mw else [], faults
    if rules.resale is None or rules.resale.daily is None:
        return [], [(Code.LOCAL_RULE, f"Under {rules.name} nothing is resold into daily auctions.")]
    if mw and not right.interval.contains(mw.span):
        return [], [(Code.OVERRUN, f"{right.cai} holds only for {right.interval}.")]
    by_day = ((day, mw.within(Interval.of_day(day))) for day in (mw.span.days() if mw else ()))
    rule = rules.resale.daily
    return [
        part(None, day, own, trade_checks.deadline(rules, rule, own)) for day, own in by_day if own
    ], []


def _maintenance(step: Step, right: Right) -> Profile:
    return Profile.during(step.auction(right.auction).maintenance)


def _profile_faults(step: Step, auction: Auction, right: Right, mw: Profile) -> Iterator[Fault]:
    """A yearly right's own profile for the whole month."""
    rules, first = step.rulebooks[right.direction.border], step.auction(right.auction)
    article = rules.cite(rules.resale.article if rules.resale else "")
    if right.horizon is not Horizon.YEARLY or first.product != auction.product:
        text = f"{auction.id} takes back yearly {auction.product} rights, and {right.cai} is none"
        yield Code.LOCAL_RULE, f"{text} ({article})."
    gap = step.product_of(auction).profile([int(mw.peak)]) - mw
    if gap != gap.where(_maintenance(step, right)):
        text = f"A resale into {auction.id} is the same MW in all its {auction.product} hours"
        yield Code.LOCAL_RULE, f"{text} ({article})."


def _within_maintenance(step: Step, resale: Resale, purse: trade_checks.Purse) -> Resale:
    """Where announced maintenance has shrunk the right, the resale is at most what is left."""
    if resale.auction is None or not resale.mw:
        return resale
    reduced = resale.mw.where(_maintenance(step, RIGHTS.one(step.db, cai=resale.cai)))
    return replace(
        resale, mw=resale.mw - reduced + reduced.capped(purse.left(resale.cai, resale.mw.span))
    )


def _replace(step: Step, dropped: Sequence[Resale], new: Sequence[Resale]) -> None:
    for resale in dropped:
        _hand_back(step, resale, State.WITHDRAWN)
    for part in new:
        resale = RESALES.add(step.db, replace(part, id=RESALES.next(step.db)))
        cause = f"resale {resale.id} into {resale.auction or f'the daily auction for {resale.day}'}"
        rights.move(step.db, step.seq, resale.cai, resale.holder, RESOLD, resale.mw, cause)
    _tell(step, dropped, new)


def _hand_back(step: Step, resale: Resale, state: State) -> None:
    RESALES.change(step.db, resale, state=state)
    rights.move(
        step.db,
        step.seq,
        resale.cai,
        RESOLD,
        resale.holder,
        resale.mw,
        f"resale {resale.id} {state}",
    )
    for day in resale.asked.span.days():
        if gates.closed(step, resale.direction.border, day, Gate.LONG_TERM):
            lost = resale.mw.within(Interval.of_day(day))
            rights.move(
                step.db,
                step.seq,
                resale.cai,
                resale.holder,
                rights.LAPSED,
                lost,
                "back after the gate",
            )


def _tell(step: Step, back: Sequence[Resale], gone: Sequence[Resale] = ()) -> None:
    """The orders in force also hold for the MW that have come back."""
    resales = (*back, *gone)
    for cai, holder in sorted({(each.cai, each.holder) for each in resales if each.asked}):
        right = RIGHTS.one(step.db, cai=cai)
        span = Profile.total(each.asked for each in resales if each.cai == cai).span
        documents.announce(step, right, holder, span)
        updates.after_rights(step, [(cai, holder, span)])
        more, less = (Profile.total(r.mw for r in part if r.cai == cai) for part in (back, gone))
        if regained := (more - less).positive():
            cuts.enforce_limits(step, right.direction, span, Holding(right, holder, regained))


def returned_to(step: Step, auction: Auction) -> Profile:
    return Profile.total(
        each.mw for each in RESALES.all(step.db, auction=auction.id, state=State.PENDING)
    )


def after_cancellation(step: Step, auction: Auction) -> None:
    """A resale into a monthly auction goes on to its repeat, back to the holder, or is lost."""
    terms = step.rules_of(auction).resale
    open_states = RESALES.c.state.in_((State.PENDING, State.DONE, State.LOST))
    for resale in RESALES.all(step.db, open_states, auction=auction.id):
        if auction.repeated_as:
            RESALES.change(step.db, resale, auction=auction.repeated_as, state=State.PENDING)
            outcome = f"is offered in {auction.repeated_as}"
        elif terms and terms.if_cancelled == "handed-back":
            _hand_back(step, resale, State.HANDED_BACK)
            _tell(step, [resale])
            outcome = "is yours again"
        else:
            RESALES.change(step.db, resale, state=State.LOST)
            outcome = "earns nothing, unless the auction is repeated"
        text = f"{auction.id} is cancelled. What you resold of {resale.cai} {outcome}."
        notify(step, resale.holder, "resale", auction.id, text)
