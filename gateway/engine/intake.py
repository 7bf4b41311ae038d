"""Taking one stored message: who sent it, is it new, what does it do, and what is the answer."""

from dataclasses import replace
from pathlib import Path

from gateway.documents.dialects import meaning
from gateway.documents.form import all_faults, examine
from gateway.documents.messages import Document
from gateway.documents.read import Reading, read
from gateway.engine.acknowledgement import acknowledge
from gateway.engine.handlers import DocumentHandler, Handlers
from gateway.engine.step import Step
from gateway.engine.submission import Outcome, Resend, Submission, reject
from gateway.market.findings import Code, Finding
from gateway.market.time import show
from gateway.store import blobs
from gateway.store.deadlines import DEADLINES
from gateway.store.messages import ACCEPTED, MESSAGES, Accepted, Message, Verdict
from gateway.store.parties import PARTIES, Party


def take(step: Step, handlers: Handlers, message: Message, reading: Reading | None) -> Message:
    """Judge a message, acknowledge it, and let it take effect. It may have been read ahead."""
    reading = reading or read_stored(step, message)
    if message.party is None or message.ignored or reading.is_acknowledgement:
        outcome = _keep_unanswered(step, message, reading)
    else:
        outcome = _judge(step, handlers, message, reading)
        if reading.note:
            note = f"{outcome.note} {reading.note}" if outcome.note else reading.note
            outcome = replace(outcome, note=note)
        acknowledge(step, handlers, message.party, message.name, reading.document, outcome)
        if outcome.then:
            outcome.then()
        _warn_if_gate_did_not_wait(step, handlers, message, outcome)
    return _record(step, handlers, message, reading, outcome)


def set_aside(step: Step, handlers: Handlers, message: Message) -> Message:
    """End a message that could not be taken for a fault of ours, without reading it again."""
    text = "The office could not process this file. Its operator has been alerted."
    outcome = Outcome(Verdict.SET_ASIDE, (Finding(Code.UNREADABLE, text),))
    looks_like_acknowledgement = _mentions_acknowledgement(blobs.get(step.db, message.sha))
    if message.party and not message.ignored and not looks_like_acknowledgement:
        acknowledge(step, handlers, message.party, message.name, None, outcome)
    step.alert(
        f"message {message.id}",
        f"Message {message.id} was set aside after an internal error; see the log.",
    )
    return _record(step, handlers, message, Reading(None, None, []), outcome)


def _mentions_acknowledgement(content: bytes) -> bool:
    """A guess without parsing. Dropping the zero bytes makes UTF-16 searchable."""
    return b"acknowledg" in content[:4000].replace(b"\0", b"").lower()


def read_stored(step: Step, message: Message) -> Reading:
    if message.fault:
        return Reading(None, None, [Finding(Code.UNREADABLE, message.fault)])
    official = step.official_schemas
    return read(blobs.get(step.db, message.sha), Path(official) if official else None)


def _record(
    step: Step, handlers: Handlers, message: Message, reading: Reading, outcome: Outcome
) -> Message:
    """Store the verdict with the message."""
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
        sealed_by=handlers.sealed_by(step.db, message, reading, outcome.findings),
    )


def _keep_unanswered(step: Step, message: Message, reading: Reading) -> Outcome:
    """A file from an unknown sender, an ignored file or an acknowledgement gets no answer."""
    topic = f"message {message.id}"
    about = f"Message {message.id} from {message.origin!r}"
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


def _judge(step: Step, handlers: Handlers, message: Message, reading: Reading) -> Outcome:
    """Check what all documents have in common, then ask the handler of this kind."""
    document = reading.document
    sender = PARTIES.one(step.db, eic=message.party)
    if reading.faults or document is None:
        return reject(all_faults(reading)[0])
    handler = handlers.documents.get(document.kind)
    if handler and message.bars(document.kind):
        text = (
            f"The login {message.origin}, or its token, has no role that may send "
            f"{handler.plural}. Your company's administrator can give it one."
        )
        return reject([Finding(Code.SENDER, text)])
    header_faults, series = examine(document)
    header_faults += _address_faults(step, handler, sender, document)
    if handler is None:
        *first, last = (each.plural for each in handlers.documents.values())
        text = f"This office takes {', '.join(first)} and {last}; no {reading.root}."
        header_faults.append(Finding(Code.LOCAL_RULE, text))
    if header_faults or handler is None:
        series_faults = [fault for each in series for fault in each.faults]
        return reject([*header_faults, *series_faults])

    party = PARTIES.one(step.db, eic=document.subject or document.sender)
    submission = Submission(party, sender.eic, document, document.revision or 1, series, step.at)
    if handler.is_question:
        return handler.judge(step, submission)
    return _judge_once(step, handler, message, submission)


def _judge_once(
    step: Step, handler: DocumentHandler, message: Message, submission: Submission
) -> Outcome:
    """Each id and revision takes effect once. A rejected document does not use them up."""
    document = submission.document
    revision = submission.revision
    key = {
        "party": submission.party.eic,
        "kind": document.kind.value,
        "receiver": document.receiver,
        "document": document.id,
    }
    earlier = ACCEPTED.all(step.db, order=(), limit=None, **key)
    # Where the office has voided a document, the same revision may come again.
    afresh = earlier and earlier[-1].voided and revision == earlier[-1].revision
    if earlier and revision <= earlier[-1].revision and not afresh:
        return _judge_repeat(step, handler, submission, earlier)
    outcome = handler.judge(step, submission)
    if outcome.verdict is not Verdict.REJECTED:
        if afresh:
            ACCEPTED.remove(step.db, earlier[-1])
        ACCEPTED.add(step.db, Accepted(**key, revision=revision, message=message.id, voided=False))
    return outcome


def _address_faults(
    step: Step, handler: DocumentHandler | None, sender: Party, document: Document
) -> list[Finding]:
    """The header must name the proven sender or a party that it acts for, and this office."""
    faults = []
    for name, eic in (("sender", document.sender), ("subject", document.subject)):
        if name in document.lines and eic not in (sender.eic, *sender.acts_for):
            text = (
                f"The {name} is {eic}, but the file came from {sender.eic}, which is not "
                f"registered to act for it. Send it as {sender.eic}."
            )
            faults.append(Finding(Code.SENDER, text, document.lines[name]))
    also_to_tsos = handler is not None and handler.also_to_tsos
    to_tso = also_to_tsos and step.is_tso(document.receiver)
    if document.receiver != step.own_eic and not to_tso:
        text = f"The receiver is {document.receiver}. Address this office, {step.own_eic}"
        text += ", or a TSO of the border." if also_to_tsos else "."
        faults.append(Finding(Code.RECEIVER, text, document.lines.get("receiver")))
    return faults


def _judge_repeat(
    step: Step, handler: DocumentHandler, submission: Submission, earlier: list[Accepted]
) -> Outcome:
    """A resend gets its first verdict again and no second effect; anything else is a conflict."""
    document = submission.document
    latest = earlier[-1].revision
    same = None
    if not earlier[-1].voided:
        same = next((each for each in earlier if each.revision == document.revision), None)
    if same is not None:
        original = MESSAGES.one(step.db, id=same.message)
        first = read_stored(step, original).document
        if first and meaning(first) == meaning(document):
            resend = handler.on_resend(step, submission) if handler.on_resend else Resend()
            in_force = f"; revision {latest} is in force" if resend.in_force else ""
            note = (
                f"This repeats the document received at {show(original.received_at)} and changes "
                f"nothing{in_force}."
            )
            note = f"{note} {resend.note}".rstrip()
            return Outcome(Verdict(original.verdict), original.findings, note, resend.then)
    clash = "was accepted with other content" if same else f"is older than revision {latest}"
    text = (
        f"Revision {document.revision} of {document.id} {clash}. "
        f"Send a change as revision {latest + 1} or higher."
    )
    return reject([Finding(Code.REVISION, text, document.lines.get("revision"))])


def _warn_if_gate_did_not_wait(
    step: Step, handlers: Handlers, message: Message, outcome: Outcome
) -> None:
    """Alert the operator if a document was rejected as late, although it came before the gate.

    That happens when the mailbox was unreachable, and the gate ran after waiting its limit.
    """
    if not any(finding.code is Code.GATE for finding in outcome.findings):
        return
    after_receipt = DEADLINES.c.due > message.received_at
    gate = DEADLINES.first(step.db, after_receipt, DEADLINES.c.event.in_(handlers.gates), done=True)
    if gate:
        step.alert(
            f"message {message.id}",
            f"Message {message.id} from {message.party} was received at "
            f"{show(message.received_at)}, but reached the office after the gate of "
            f"{show(gate.due)} had run. It was rejected as late and may have been on time.",
        )
