"""Transfers: the holder's notice, the beneficiary's answer, and the lapse (at-si-2010 15.1)."""

from collections.abc import Iterator
from dataclasses import replace

from gateway.documents import codes
from gateway.documents.dialects import shortened
from gateway.documents.form import Examined
from gateway.documents.messages import Reason, Status
from gateway.engine.step import Label
from gateway.engine.submission import Outcome, Submission, accept, reject
from gateway.market import workdays
from gateway.market.findings import Code, Fault, Finding
from gateway.market.profile import Profile
from gateway.market.time import Interval, day_of, show
from gateway.office.common.step import Step
from gateway.office.parties.standing import not_admitted
from gateway.office.rights import documents, trade_checks
from gateway.office.schedules import updates
from gateway.office.secondary.deadlines import TradeEvent
from gateway.store import deadlines, rights
from gateway.store.deadlines import Deadline
from gateway.store.parties import PARTIES
from gateway.store.rights import RIGHTS, Holding, Right
from gateway.store.trades import TRANSFERS, State, Transfer

_BINDING = (State.PENDING, State.DONE)


def judge_notice(step: Step, submission: Submission) -> Outcome:
    """A revision repeats the transfers that stand, and may add others."""
    holder, document = submission.party.eic, submission.document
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
    new, purse = [], trade_checks.Purse(step, holder)
    for each in submission.series:
        series, mw, faults = each.series, each.curve.profile, []
        if before := standing.get(series.id):
            if (before.cai, before.beneficiary, before.mw) != (series.cai, series.transferee, mw):
                faults.append((Code.LOCAL_RULE, irrevocable))
        else:
            right, faults = trade_checks.right_of(step, submission, each, "transfer")
            if right and not each.faults:
                faults += _notice_faults(step, each, right)
                faults += () if faults else purse.spend(right.cai, mw)
                new += [] if faults else [(each, right)]
        findings += [*each.faults, *(each.finding(*fault) for fault in faults)]
    if findings:
        return reject(findings)

    def give_notice() -> None:
        for each, right in new:
            _open(step, submission, each, right)

    return accept(give_notice)


def _notice_faults(step: Step, examined: Examined, right: Right) -> Iterator[Fault]:
    series, rules = examined.series, step.rulebooks[right.direction.border]
    if rules.transfer is None:
        yield Code.LOCAL_RULE, f"Under {rules.name} rights cannot be transferred."
        return
    beneficiary = PARTIES.first(step.db, eic=series.transferee or "")
    if series.transferee in (None, series.holder):
        yield Code.PARTY, "Name the beneficiary, another party, as the transferee."
    elif beneficiary is None or not_admitted(step.db, beneficiary, rules.border):
        yield (
            Code.NOT_ADMITTED,
            f"The beneficiary {series.transferee} is not admitted on {rules.border}.",
        )
    if mw := examined.curve.profile:
        due = trade_checks.deadline(rules, rules.transfer.deadline, mw)
        what = f"A transfer from {day_of(mw.span.start)}"
        yield from trade_checks.late(step, what, due, rules.cite(rules.transfer.article))
    else:
        yield Code.LOCAL_RULE, "Nothing is transferred; the least is 1 MW for one hour."


def _open(step: Step, submission: Submission, examined: Examined, right: Right) -> None:
    rules, mw, runs = (
        step.rulebooks[right.direction.border],
        examined.curve.profile,
        examined.curve.runs,
    )
    terms = rules.transfer
    assert terms is not None, "a notice without such terms is a fault"
    lapses_at = trade_checks.deadline(rules, terms.deadline, mw)
    if terms.confirm_within:
        lapses_at = min(lapses_at, workdays.after(rules.calendar, terms.confirm_within, step.at))
    transfer = Transfer(
        id=TRANSFERS.next(step.db),
        holder=submission.party.eic,
        beneficiary=str(examined.series.transferee),
        cai=right.cai,
        document=submission.document.id,
        series=examined.series.id,
        schema_version=str(submission.document.version),
        start=runs[0].start,
        end=runs[-1].end,
        mw=mw,
        noticed_at=step.at,
        lapses_at=lapses_at,
    )
    TRANSFERS.add(step.db, transfer)
    if terms.confirmation:
        deadlines.put(
            step.db, lapses_at, rules.border, TradeEvent.TRANSFER_LAPSES, str(transfer.id)
        )
        text = f"Confirm or decline this transfer before {show(lapses_at)}."
        _send_notice(step, transfer, transfer.beneficiary, "final", text)
        documents.announce(step, right, transfer.holder, transfer.span)
    else:
        _complete(step, transfer, mw)
    updates.after_rights(step, [(right.cai, transfer.holder, transfer.span)])


def _send(
    step: Step, transfer: Transfer, to: str, holding: Holding, kind: str, status: str, text: str
) -> None:
    is_notice = kind == "transfer_notice"
    series = replace(
        documents.series_of(step, holding, transfer.span),
        id=transfer.series,
        business=codes.BUSINESS["transfer" if is_notice else "rights"],
        transferee=transfer.beneficiary if is_notice else None,
    )
    document = replace(
        documents.document([series], transfer.span, (Reason(Code.RIGHT_STATUS, text),)),
        version=transfer.schema_version if to == transfer.holder else transfer.answer_version,
        type=codes.DOCUMENT[kind],
        status=Status(codes.STATUS[status]),
    )
    step.send(to, document, Label(day_of(transfer.start), "RGT", "TRN" if is_notice else "PFL"))


def _send_notice(step: Step, transfer: Transfer, to: str, status: str, text: str) -> None:
    holding = Holding(RIGHTS.one(step.db, cai=transfer.cai), transfer.holder, transfer.mw)
    _send(step, transfer, to, holding, "transfer_notice", status, text)


def _complete(step: Step, transfer: Transfer, mw: Profile) -> None:
    right, cause = RIGHTS.one(step.db, cai=transfer.cai), f"transfer {transfer.id}"
    _end(step, transfer, State.DONE)
    rights.move(step.db, step.seq, right.cai, transfer.holder, transfer.beneficiary, mw, cause)
    text = (
        f"The transfer from {transfer.holder} to "
        f"{transfer.beneficiary} is made. You now hold these MW."
    )
    for party in (transfer.holder, transfer.beneficiary):
        held = rights.held(step.db, right.cai, party, transfer.span)
        _send(step, transfer, party, Holding(right, party, held), "portfolio", "final", text)
        documents.announce(step, right, party, transfer.span)


def _end(step: Step, transfer: Transfer, state: State) -> None:
    border = RIGHTS.one(step.db, cai=transfer.cai).direction.border
    TRANSFERS.change(step.db, transfer, state=state)
    deadlines.drop(step.db, border, str(transfer.id), TradeEvent.TRANSFER_LAPSES)


def _fail(step: Step, transfer: Transfer, state: State, status: str, text: str) -> None:
    _end(step, transfer, state)
    for party in (transfer.holder, transfer.beneficiary):
        _send_notice(step, transfer, party, status, f"{text} The MW stay with {transfer.holder}.")
    documents.announce(step, RIGHTS.one(step.db, cai=transfer.cai), transfer.holder, transfer.span)


def lapse(step: Step, deadline: Deadline) -> None:
    transfer = TRANSFERS.one(step.db, id=int(deadline.subject))
    _fail(step, transfer, State.LAPSED, "cancelled", "The transfer was not confirmed in time.")


def fail_all(step: Step, cai: str, holder: str) -> None:
    for transfer in TRANSFERS.all(step.db, cai=cai, holder=holder, state=State.PENDING):
        _end(step, transfer, State.LAPSED)
        for party in (holder, transfer.beneficiary):
            _send_notice(step, transfer, party, "cancelled", "The holder has lost the right.")


def judge_answer(step: Step, submission: Submission) -> Outcome:
    declines = submission.withdraws
    findings = (
        [] if submission.series else [Finding(Code.LOCAL_RULE, "The document has no series.")]
    )
    answered = []
    for each in submission.series:
        transfer, faults = _answered(step, submission, each, declines=declines)
        findings += [*each.faults, *(each.finding(*fault) for fault in faults)]
        answered += [transfer] if transfer else []
    if findings:
        return reject(findings)

    def answer() -> None:
        for each in answered:
            transfer = TRANSFERS.change(step.db, each, answer_version=submission.document.version)
            if declines:
                _fail(step, transfer, State.DECLINED, "rejected", "The beneficiary has declined.")
            else:
                _complete(step, transfer, _deliverable(step, transfer))

    short = not declines and any(_deliverable(step, each) != each.mw for each in answered)
    note = "The right has been curtailed since the notice, and only what remains is transferred."
    return accept(answer, note=note if short else None)


def _deliverable(step: Step, transfer: Transfer) -> Profile:
    """After a cut, the earlier notice is served first."""
    earlier = TRANSFERS.all(
        step.db,
        TRANSFERS.c.id < transfer.id,
        cai=transfer.cai,
        holder=transfer.holder,
        state=State.PENDING,
    )
    held = rights.held(step.db, transfer.cai, transfer.holder, transfer.span)
    return transfer.mw.capped((held - Profile.total(each.mw for each in earlier)).positive())


def _answered(
    step: Step, submission: Submission, examined: Examined, *, declines: bool
) -> tuple[Transfer | None, list[Fault]]:
    series, party = examined.series, submission.party
    if series.transferee not in (None, party.eic) or series.holder == party.eic:
        return None, [
            (Code.SENDER, f"Only the beneficiary answers a notice, and {party.eic} is not it.")
        ]
    offered = TRANSFERS.all(step.db, cai=series.cai, holder=series.holder, beneficiary=party.eic)
    named = [each for each in offered if series.id in (each.series, shortened(each.series))]
    pending = [each for each in named if each.state == State.PENDING]
    if not named:
        text = (
            f"{series.holder} has notified no transfer of {series.cai} to you under this series id."
        )
        return None, [(Code.CAI, text)]
    repeated = (named[-1].state, named[-1].mw) == (
        State.DECLINED if declines else State.DONE,
        examined.curve.profile,
    )
    if not pending and repeated and submission.revision > 1:
        return None, []
    if not pending and named[-1].state == State.LAPSED:
        return None, [(Code.GATE, f"The transfer lapsed at {show(named[-1].lapses_at)}.")]
    if not pending:
        return None, [(Code.LOCAL_RULE, f"The transfer is already {named[-1].state}.")]
    same = [each for each in pending if each.mw == examined.curve.profile]
    if not same and not declines:
        span = Interval(pending[0].start, pending[0].end)
        return None, [
            (Code.NOT_MATCHING, f"The values differ from the notice for {span}. Repeat them.")
        ]
    transfer, right = (same or pending)[0], RIGHTS.one(step.db, cai=series.cai)
    route = step.route(series.out_area, series.in_area)
    if route is None or route[1] != right.direction:
        return None, [
            (Code.AREA, f"{right.cai} flows {right.direction}. Repeat the notice's areas.")
        ]
    if not declines and (problem := not_admitted(step.db, party, right.direction.border)):
        return None, [(Code.NOT_ADMITTED, problem)]
    return transfer, []
