"""Judging a holder's notice of a transfer (at-si-2010 15.1)."""

from collections import defaultdict
from collections.abc import Iterator

from gateway.documents.form import Examined
from gateway.engine.submission import Outcome, Submission, accept, reject
from gateway.market.findings import Code, Fault, Finding
from gateway.market.profile import Profile
from gateway.market.time import day_of
from gateway.office.common.step import Step
from gateway.office.parties.standing import not_admitted
from gateway.office.rights import trade_checks, usable
from gateway.office.rights.usable import Use
from gateway.office.schedules import updates
from gateway.office.secondary import size_limits, transfers
from gateway.store.parties import PARTIES
from gateway.store.rights import Right
from gateway.store.trades import TRANSFERS, State

_BINDING = (State.PENDING, State.DONE)


def judge(step: Step, submission: Submission) -> Outcome:
    """Accept or reject a notice. A revision repeats the transfers that stand, and may add more."""
    holder = submission.party.eic
    document = submission.document
    binding = TRANSFERS.c.state.in_(_BINDING)
    standing = {
        t.series: t for t in TRANSFERS.all(step.db, binding, holder=holder, document=document.id)
    }
    irrevocable = "A transfer cannot be cancelled or changed. Repeat it as it was notified."
    findings = [
        Finding(Code.LOCAL_RULE, irrevocable, series=name)
        for name in sorted(standing.keys() - {each.series.id for each in submission.series})
    ]
    if submission.withdraws:
        return reject([Finding(Code.LOCAL_RULE, "A notice has series, and cannot be withdrawn.")])
    new = []
    budget = trade_checks.Budget(step, holder)
    for each in submission.series:
        series = each.series
        mw = each.curve.profile
        faults: list[Fault] = []
        before = standing.get(series.id)
        if before:
            if (before.cai, before.beneficiary, before.mw) != (series.cai, series.transferee, mw):
                faults.append((Code.LOCAL_RULE, irrevocable))
        else:
            right, faults = trade_checks.right_of(step, submission, each, "transfer")
            if right and not each.faults:
                faults += _notice_faults(step, each, right)
                if not faults:
                    faults += budget.spend(right.cai, mw)
                if not faults:
                    new.append((each, right))
        findings += [*each.faults, *(each.finding(*fault) for fault in faults)]
    if findings:
        return reject(findings)
    too_many = size_limits.too_many_pending(step, holder, (right.cai for _, right in new))
    if too_many:
        return reject([too_many])

    def give_notice() -> None:
        notified: dict[str, list[Profile]] = defaultdict(list)
        for each, right in new:
            notified[right.cai].append(transfers.put_on_notice(step, submission, each, right).mw)
        changed = [(cai, holder, Profile.total(mw).span) for cai, mw in notified.items()]
        updates.after_rights(step, changed)

    return accept(give_notice)


def _notice_faults(step: Step, examined: Examined, right: Right) -> Iterator[Fault]:
    series = examined.series
    mw = examined.curve.profile
    parts = step.rules_over(right.direction.border, mw.span if mw else right.interval)
    # The first day's version sets the deadline, and the later ones must allow transfers too.
    rules = next((each for each, _ in parts if each.transfer is None), parts[0][0])
    if rules.transfer is None:
        yield Code.LOCAL_RULE, f"Under {rules.name} rights cannot be transferred."
        return
    beneficiary = PARTIES.first(step.db, eic=series.transferee or "")
    if series.transferee in (None, series.holder):
        yield Code.PARTY, "Name the beneficiary, another party, as the transferee."
    elif beneficiary is None or not_admitted(step.db, beneficiary, rules.border):
        text = f"The beneficiary {series.transferee} is not admitted on {rules.border}."
        yield Code.NOT_ADMITTED, text
    elif mw:
        found = usable.obstacles(step, right, beneficiary.eic, mw.span, Use.RECEIVE)
        yield from usable.faults(found, mw)
    if mw:
        due = trade_checks.deadline(rules, rules.transfer.deadline, mw)
        what = f"A transfer from {day_of(mw.span.start)}"
        yield from trade_checks.late(step, what, due, rules.cite(rules.transfer.article))
    else:
        yield Code.LOCAL_RULE, "Nothing is transferred; the least is 1 MW for one hour."


def failed_since(step: Step, submission: Submission) -> list[str]:
    """A sentence on each series of an accepted notice whose transfer has come to nothing."""
    own = TRANSFERS.all(step.db, holder=submission.party.eic, document=submission.document.id)
    latest = {transfer.series: transfer for transfer in own}
    failed = [each for each in latest.values() if each.state not in _BINDING]
    return [f"Since then, transfer {each.series} has ended: {each.state}." for each in failed]
