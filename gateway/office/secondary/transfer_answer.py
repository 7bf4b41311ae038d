"""Judging the beneficiary's answer to a notice: it confirms the transfer, or declines it."""

from gateway.documents.dialects import shortened
from gateway.documents.form import Examined
from gateway.engine.submission import Outcome, Submission, accept, reject
from gateway.market.findings import Code, Fault, Finding
from gateway.market.time import show
from gateway.office.common.step import Step
from gateway.office.secondary import transfers
from gateway.store.rights import RIGHTS
from gateway.store.trades import TRANSFERS, State, Transfer


def judge(step: Step, submission: Submission) -> Outcome:
    """Accept or reject an answer. One with the status of a withdrawal declines the transfer."""
    declines = submission.withdraws
    findings = []
    if not submission.series:
        findings.append(Finding(Code.LOCAL_RULE, "The document has no series."))
    answered = []
    for each in submission.series:
        transfer, faults = _answered(step, submission, each, declines=declines)
        findings += [*each.faults, *(each.finding(*fault) for fault in faults)]
        if transfer:
            answered.append(transfer)
    if findings:
        return reject(findings)

    def answer() -> None:
        for each in answered:
            transfer = TRANSFERS.change(step.db, each, answer_version=submission.document.version)
            if declines:
                transfers.fail(
                    step, transfer, State.DECLINED, "rejected", "The beneficiary has declined."
                )
            else:
                transfers.complete(step, transfer, transfers.deliverable(step, transfer))

    short = not declines and any(transfers.deliverable(step, each) != each.mw for each in answered)
    note = "The right has been curtailed since the notice, and only what remains is transferred."
    return accept(answer, note=note if short else None)


def _answered(
    step: Step, submission: Submission, examined: Examined, *, declines: bool
) -> tuple[Transfer | None, list[Fault]]:
    """The pending transfer that a series answers, or else what is wrong with the series."""
    series = examined.series
    party = submission.party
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
        span = pending[0].span
        return None, [
            (Code.NOT_MATCHING, f"The values differ from the notice for {span}. Repeat them.")
        ]
    transfer = (same or pending)[0]
    right = RIGHTS.one(step.db, cai=series.cai)
    route = step.route(series.out_area, series.in_area)
    if route is None or route[1] != right.direction:
        return None, [
            (Code.AREA, f"{right.cai} flows {right.direction}. Repeat the notice's areas.")
        ]
    unmet = [] if declines else transfers.unmet_conditions(step, transfer)
    return (None, unmet) if unmet else (transfer, [])
