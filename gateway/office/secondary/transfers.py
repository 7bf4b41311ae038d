"""The life of a transfer: it is put on notice, and then completes or fails (at-si-2010 15.1)."""

from dataclasses import replace

from gateway.documents import codes
from gateway.documents.form import Examined
from gateway.documents.messages import Reason, Status
from gateway.engine.step import Label
from gateway.engine.submission import Submission
from gateway.market import workdays
from gateway.market.findings import Code, Fault
from gateway.market.profile import Profile
from gateway.market.time import day_of, show
from gateway.office.common.step import Step
from gateway.office.rights import documents, trade_checks, usable
from gateway.office.rights.usable import Use
from gateway.office.secondary.deadlines import TradeEvent
from gateway.store import deadlines, rights
from gateway.store.deadlines import Deadline
from gateway.store.rights import RIGHTS, Holding, Right
from gateway.store.trades import TRANSFERS, State, Transfer


def put_on_notice(step: Step, submission: Submission, examined: Examined, right: Right) -> Transfer:
    """Start a transfer. Where the rulebook needs no confirmation, it completes at once.

    The caller must then fit the holder's schedules to what is left.
    """
    mw = examined.curve.profile
    rules = step.rules_for(right.direction, day_of(mw.span.start))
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
        start=examined.curve.spans[0].start,
        end=examined.curve.spans[-1].end,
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
        complete(step, transfer, mw)
    return transfer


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
    step.send(
        to, document, Label(day_of(transfer.span.start), "RGT", "TRN" if is_notice else "PFL")
    )


def _send_notice(step: Step, transfer: Transfer, to: str, status: str, text: str) -> None:
    holding = Holding(RIGHTS.one(step.db, cai=transfer.cai), transfer.holder, transfer.mw)
    _send(step, transfer, to, holding, "transfer_notice", status, text)


def complete(step: Step, transfer: Transfer, mw: Profile) -> None:
    """Move these MW to the beneficiary, and tell both parties what they now hold."""
    right = RIGHTS.one(step.db, cai=transfer.cai)
    cause = f"transfer {transfer.id}"
    _end(step, TRANSFERS.change(step.db, transfer, completed_in=step.seq), State.DONE)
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


def fail(step: Step, transfer: Transfer, state: State, status: str, text: str) -> None:
    """End a pending transfer, and tell both parties why. The MW are the holder's to use again."""
    _end(step, transfer, state)
    for party in (transfer.holder, transfer.beneficiary):
        _send_notice(step, transfer, party, status, f"{text} The MW stay with {transfer.holder}.")
    documents.announce(step, RIGHTS.one(step.db, cai=transfer.cai), transfer.holder, transfer.span)


def lapse(step: Step, deadline: Deadline) -> None:
    """End a transfer that the beneficiary has not confirmed by its deadline."""
    transfer = TRANSFERS.one(step.db, id=int(deadline.subject))
    fail(step, transfer, State.LAPSED, "cancelled", "The transfer was not confirmed in time.")


def fail_all(step: Step, cai: str, holder: str) -> None:
    """End the pending transfers of a holder that has lost the right."""
    for transfer in TRANSFERS.all(step.db, cai=cai, holder=holder, state=State.PENDING):
        _end(step, transfer, State.LAPSED)
        for party in (holder, transfer.beneficiary):
            _send_notice(step, transfer, party, "cancelled", "The holder has lost the right.")


def unmet_conditions(step: Step, transfer: Transfer) -> list[Fault]:
    """at-ch-2011 13.1: what keeps one party from giving these MW, or the other from taking them."""
    right = RIGHTS.one(step.db, cai=transfer.cai)
    found = usable.obstacles(step, right, transfer.holder, transfer.span, Use.TRADE)
    found += usable.obstacles(step, right, transfer.beneficiary, transfer.span, Use.RECEIVE)
    return usable.faults(found, transfer.mw)


def deliverable(step: Step, transfer: Transfer) -> Profile:
    """The MW that a pending transfer can still move. After a cut, earlier notices come first.

    With notices of 30 and 20 MW and a right cut to 40 MW, the second moves 10 MW.
    """
    earlier = TRANSFERS.all(
        step.db,
        TRANSFERS.c.id < transfer.id,
        cai=transfer.cai,
        holder=transfer.holder,
        state=State.PENDING,
    )
    held = rights.held(step.db, transfer.cai, transfer.holder, transfer.span)
    return transfer.mw.capped((held - Profile.total(each.mw for each in earlier)).positive())
