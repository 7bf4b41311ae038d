"""Taking one stored message: who sent it, is it new, what does it do, and what is the answer."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from gateway.documents.dialects import meaning
from gateway.documents.form import all_faults, examine
from gateway.documents.messages import Document, Kind
from gateway.documents.read import Reading, read
from gateway.market.findings import Code, Finding
from gateway.market.time import show
from gateway.office import sealing
from gateway.office.acknowledgement import ALSO_TO_TSOS, acknowledge
from gateway.office.auctions import bidding, capacity
from gateway.office.schedules import judging, status
from gateway.office.secondary import documents as rights_documents
from gateway.office.step import Step
from gateway.office.submission import Outcome, Submission, reject
from gateway.store import blobs
from gateway.store.deadlines import DEADLINES, GATES
from gateway.store.messages import ACCEPTED, MESSAGES, Accepted, Message, Verdict
from gateway.store.parties import PARTIES, Party

_USE_CASES: dict[Kind, Callable[[Step, Submission], Outcome]] = {
    Kind.BID: bidding.judge,
    Kind.CAPACITY: capacity.judge,
    Kind.RIGHTS: rights_documents.judge,
    Kind.SCHEDULE: judging.judge,
    Kind.STATUS_REQUEST: status.judge,
}


def take(step: Step, message: Message, reading: Reading | None = None) -> Message:
    reading = reading or _read(step, message)
    if message.party is None or message.ignored or reading.is_acknowledgement:
        outcome = _keep_unanswered(step, message, reading)
    else:
        outcome = _judge(step, message, PARTIES.one(step.db, eic=message.party), reading)
        if reading.note:
            outcome = replace(outcome, note=" ".join(filter(None, [outcome.note, reading.note])))
        acknowledge(step, message.party, message.name, reading.document, outcome)
        if outcome.then:
            outcome.then()
        _warn_if_gate_did_not_wait(step, message, outcome)
    return _record(step, message, reading, outcome)


def set_aside(step: Step, message: Message) -> Message:
    """End a message that could not be taken for a fault of ours, without reading it again."""
    text = "The office could not process this file. Its operator has been alerted."
    outcome = Outcome(Verdict.SET_ASIDE, (Finding(Code.UNREADABLE, text),))
    start = blobs.get(step.db, message.sha)[:4000].replace(b"\0", b"").lower()
    if message.party and not message.ignored and b"acknowledg" not in start:
        acknowledge(step, message.party, message.name, None, outcome)
    step.alert(
        f"message {message.id}",
        f"Message {message.id} was set aside after an internal error; see the log.",
    )
    return _record(step, message, Reading(None, None, []), outcome)


def _read(step: Step, message: Message) -> Reading:
    if message.fault:
        return Reading(None, None, [Finding(Code.UNREADABLE, message.fault)])
    official = step.settings.official_schemas
    return read(blobs.get(step.db, message.sha), Path(official) if official else None)


def _record(step: Step, message: Message, reading: Reading, outcome: Outcome) -> Message:
    document = reading.document
    return MESSAGES.change(
        step.db,
        message,
        verdict=outcome.verdict,
        findings=outcome.findings,
        note=outcome.note,
        kind=document and document.kind,
        document=document and document.id[:60],
        revision=document and document.revision,
        sealed_by=sealing.auctions_at_stake(step.db, message, reading, outcome.findings),
    )


def _keep_unanswered(step: Step, message: Message, reading: Reading) -> Outcome:
    topic, about = f"message {message.id}", f"Message {message.id} from {message.origin!r}"
    if message.party is None:
        note = message.ignored or "The sender is not a registered party."
        step.alert(topic, f"{about} is kept and not answered. {note}")
        return Outcome(Verdict.UNKNOWN_SENDER, note=note)
    if message.ignored:
        step.alert(topic, f"{about} is kept and not answered. {message.ignored}")
        return Outcome(Verdict.NOTED, note=message.ignored)
    reasons = reading.document.reasons if reading.document else ()
    if any(reason.code in (Code.REJECTED, Code.PARTLY_ACCEPTED) for reason in reasons):
        step.alert(topic, f"{about} rejects a document of ours.")
    return Outcome(Verdict.NOTED, note="An acknowledgement is never acknowledged.")


def _judge(step: Step, message: Message, sender: Party, reading: Reading) -> Outcome:
    document = reading.document
    if reading.faults or document is None:
        return reject(all_faults(reading)[0])
    header, series = examine(document)
    header += _address_faults(step, sender, document)
    if document.kind not in _USE_CASES:
        text = (
            "This office takes bids, schedules, rights, capacity and "
            f"status requests; no {reading.root}."
        )
        header.append(Finding(Code.LOCAL_RULE, text))
    if header:
        return reject([*header, *(fault for each in series for fault in each.faults)])

    party = PARTIES.one(step.db, eic=document.subject or document.sender)
    revision = document.revision or 1
    submission = Submission(party, sender.eic, document, revision, series, step.at)
    if document.kind is Kind.STATUS_REQUEST:  # it changes nothing, and is answered each time
        return _USE_CASES[document.kind](step, submission)
    key = {
        "party": party.eic,
        "kind": document.kind.value,
        "receiver": document.receiver,
        "document": document.id,
    }
    earlier = ACCEPTED.all(step.db, order=(), limit=None, **key)
    afresh = earlier and earlier[-1].voided and revision == earlier[-1].revision
    if earlier and revision <= earlier[-1].revision and not afresh:
        return _judge_repeat(step, document, earlier)
    outcome = _USE_CASES[document.kind](step, submission)
    if outcome.verdict is not Verdict.REJECTED:
        if afresh:
            ACCEPTED.remove(step.db, earlier[-1])
        ACCEPTED.add(step.db, Accepted(**key, revision=revision, message=message.id, voided=False))
    return outcome


def _address_faults(step: Step, sender: Party, document: Document) -> list[Finding]:
    faults = []
    for name, eic in (("sender", document.sender), ("subject", document.subject)):
        if name in document.lines and eic not in (sender.eic, *sender.acts_for):
            text = (
                f"The {name} is {eic}, but the file came from {sender.eic}, which is not "
                f"registered to act for it. Send it as {sender.eic}."
            )
            faults.append(Finding(Code.SENDER, text, document.lines[name]))
    to_tso = document.kind in ALSO_TO_TSOS and step.is_tso(document.receiver)
    if document.receiver != step.settings.eic and not to_tso:
        text = f"The receiver is {document.receiver}. Address this office, {step.settings.eic}"
        text += ", or a TSO of the border." if document.kind in ALSO_TO_TSOS else "."
        faults.append(Finding(Code.RECEIVER, text, document.lines.get("receiver")))
    return faults


def _judge_repeat(step: Step, document: Document, earlier: list[Accepted]) -> Outcome:
    """A resend gets its first verdict again and has no effect; anything else is a conflict."""
    latest = earlier[-1].revision
    same = next((each for each in earlier if each.revision == document.revision), None)
    same = None if earlier[-1].voided else same
    if same is not None:
        original = MESSAGES.one(step.db, id=same.message)
        first = _read(step, original).document
        if first and meaning(first) == meaning(document):
            note = (
                f"This repeats the document received at {show(original.received_at)} and changes "
                f"nothing; revision {latest} is in force."
            )
            return Outcome(Verdict(original.verdict), original.findings, note)
    clash = "was accepted with other content" if same else f"is older than revision {latest}"
    text = (
        f"Revision {document.revision} of {document.id} {clash}. "
        f"Send a change as revision {latest + 1} or higher."
    )
    return reject([Finding(Code.REVISION, text, document.lines.get("revision"))])


def _warn_if_gate_did_not_wait(step: Step, message: Message, outcome: Outcome) -> None:
    if any(finding.code is Code.GATE for finding in outcome.findings):
        later_gate = (DEADLINES.c.due > message.received_at, DEADLINES.c.event.in_(GATES))
        if gate := DEADLINES.first(step.db, *later_gate, done=True):
            step.alert(
                f"message {message.id}",
                f"Message {message.id} from {message.party} was received at "
                f"{show(message.received_at)}, but reached the office after the gate of "
                f"{show(gate.due)} had run. It was rejected as late and may have been on time.",
            )
