"""A TSO's capacity document: NTC values, an auction's offer, or a curtailment order."""

from collections.abc import Iterator

from gateway.documents.codes import BUSINESS
from gateway.documents.curves import Resolution
from gateway.documents.form import Examined
from gateway.engine.submission import Outcome, Resend, Submission, accept, reject
from gateway.market.findings import Code, Fault, Finding
from gateway.market.time import QUARTER, round_up, show
from gateway.office.auctions import capacity
from gateway.office.common.step import Step
from gateway.office.curtailment import orders
from gateway.office.curtailment.order import Order
from gateway.office.workflows import capacity_withdrawal, curtailment
from gateway.store.limits import CAPACITIES, Capacity
from gateway.store.orders import ORDER_SERIES


def judge(step: Step, submission: Submission) -> Outcome:
    """Judge a TSO's capacity document. It is accepted or rejected whole."""
    tso = submission.party.eic
    if not step.is_tso(tso):
        text = f"Only a TSO of the border sends capacity documents; {tso} is none."
        return reject([Finding(Code.SENDER, text)])
    if capacity_withdrawal.is_withdrawal(submission):
        return capacity_withdrawal.judge(step, submission)
    if not submission.series:
        way = capacity_withdrawal.how_to_withdraw(submission)
        text = f"The document has no series, and so no values. To withdraw an earlier one, {way}."
        return reject([Finding(Code.LOCAL_RULE, text)])
    findings: list[Finding] = []
    stated: list[Capacity] = []
    cuts: list[Order] = []
    for each in submission.series:
        faults = list(_faults(step, submission, each))
        findings += [*each.faults, *(each.finding(*fault) for fault in faults)]
        route = step.route(each.series.out_area, each.series.in_area)
        if route is None or faults or each.faults:
            continue
        _, direction = route
        if orders.causes(submission, each):
            cuts.append(orders.read(step, submission, each, direction))
        else:
            stated.append(capacity.read(step, submission, each, direction))
    findings += capacity.too_far_apart(stated)
    if findings:
        return reject(findings)

    def carry_out() -> None:
        capacity.store(step, tso, submission.document.id, stated)
        curtailment.issue(step, tso, submission.document.id, cuts)

    notes = [*capacity.notes_on_fixed_offers(step, stated), *orders.notes(step, cuts)]
    if orders.eases(step, tso, submission.document.id, cuts):
        way = capacity_withdrawal.how_to_withdraw(submission)
        notes.append(f"A higher limit gives no MW back. To revoke the order, {way}.")
    outcome = accept(carry_out, note=" ".join(dict.fromkeys(notes)) or None)
    return outcome.warned(orders.left_over(step, cuts))


def on_resend(step: Step, submission: Submission) -> Resend:
    """Tell a TSO that repeats a revoked order that this limits nothing."""
    tso, document = submission.party.eic, submission.document.id
    series = ORDER_SERIES.all(step.db, tso=tso, document=document)
    revoked = [each.revoked_at for each in series if each.revoked_at]
    if not revoked or len(revoked) < len(series):
        return Resend()
    note = (
        f"The order was revoked at {show(max(revoked))}, and limits nothing. "
        "To curtail again, send a higher revision."
    )
    has_other_values = CAPACITIES.first(step.db, tso=tso, document=document) is not None
    return Resend(note, in_force=has_other_values)


def _faults(step: Step, submission: Submission, examined: Examined) -> Iterator[Fault]:
    """What is wrong with one series: first what all kinds share, then what its own kind asks."""
    series = examined.series
    runs = examined.curve.runs
    route = step.route(series.out_area, series.in_area)
    if route is None:
        yield Code.AREA, f"From {series.out_area} to {series.in_area} is not a border served here."
    elif submission.party.eic not in route[0].tsos:
        yield Code.SENDER, f"{submission.party.eic} is not a TSO of {route[0].border}."
    if any(round_up(edge, QUARTER) != edge for run in runs for edge in (run.start, run.end)):
        grid = Resolution(minutes=15)
        yield Code.RESOLUTION, f"Values change on the quarter hour; use {grid} or coarser."
    is_over = runs and runs[-1].end <= round_up(step.at, QUARTER)
    if is_over and not (route and orders.corrects_a_cause(step, submission, examined, route[1])):
        yield Code.GATE, f"The series ends at {show(runs[-1].end)}; only time to come can change."
    if route is None or not runs:
        return
    _, direction = route
    if orders.causes(submission, examined):
        yield from orders.faults(step, submission, examined, direction)
    elif series.business == BUSINESS["net_transfer_capacity"]:
        yield from capacity.ntc_faults(step, examined, direction.border)
    elif series.business == BUSINESS["offered_capacity"]:
        yield from capacity.offer_faults(step, examined, direction)
    else:
        ntc, offer = BUSINESS["net_transfer_capacity"], BUSINESS["offered_capacity"]
        text = f"Use {ntc} for an NTC or {offer} for an auction's offer, not {series.business}."
        yield Code.BUSINESS_TYPE, text
