"""The one answer that every document from a known sender gets."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from gateway.documents.dialects import in_words_of
from gateway.documents.mapping import format_of, reply_version
from gateway.documents.messages import Document, Kind, Reason, Series
from gateway.engine.handlers import DocumentHandler, Handlers
from gateway.engine.step import Label, Step
from gateway.engine.submission import Outcome
from gateway.market.findings import Code, Finding
from gateway.market.time import day_of
from gateway.store.messages import Verdict

_MAX_PER_CODE = 100
_VERDICTS = {
    Verdict.ACCEPTED: (Code.ACCEPTED, "Accepted."),
    Verdict.PARTLY_ACCEPTED: (Code.PARTLY_ACCEPTED, "Accepted without the rejected series."),
    Verdict.REJECTED: (Code.REJECTED, "Rejected: the document has no effect."),
    Verdict.SET_ASIDE: (Code.REJECTED, "Rejected: the document has no effect."),
}


def acknowledge(
    step: Step,
    handlers: Handlers,
    party: str,
    file_name: str,
    received: Document | None,
    outcome: Outcome,
) -> None:
    """Send the verdict and every finding. `received` is None if the file could not be read."""
    code, text = _VERDICTS[outcome.verdict]
    verdict = Reason(code, f"{text} {outcome.note}" if outcome.note else text)
    form = format_of(received.kind, received.version) if received else None
    findings = [in_words_of(form, finding) for finding in _bounded(outcome.findings)]
    received = received or Document(kind=Kind.ACKNOWLEDGEMENT)
    handler = handlers.documents.get(received.kind)
    in_tso_name = handler and handler.also_to_tsos and step.is_tso(received.receiver)
    document = Document(
        kind=Kind.ACKNOWLEDGEMENT,
        version=reply_version(form.kind, form.version, Kind.ACKNOWLEDGEMENT) if form else None,
        sender=received.receiver if in_tso_name else "",
        receiver_role=received.sender_role,
        answered_id=received.id or None,
        answered_revision=received.revision,
        answered_type=received.type,
        answered_title=file_name,
        answered_created=received.created,
        series=_rejected_series(received, findings),
        reasons=(verdict, *(Reason(finding.code, str(finding)) for finding in findings)),
    )
    step.send(party, document, _label(step, handler, received))


def _rejected_series(received: Document, findings: Sequence[Finding]) -> tuple[Series, ...]:
    """Each series that a finding names, with its reasons."""
    by_series: dict[str, list[Reason]] = defaultdict(list)
    for finding in findings:
        if finding.series:
            by_series[finding.series].append(Reason(finding.code, finding.text))
    versions = {series.id: series.version for series in received.series}
    return tuple(
        Series(id=name, version=versions.get(name), reasons=tuple(reasons))
        for name, reasons in by_series.items()
    )


def _label(step: Step, handler: DocumentHandler | None, received: Document) -> Label:
    if received.interval is None:
        day = day_of(step.at)
    elif handler and handler.is_for_one_day:
        day = received.interval.main_day
    else:
        day = day_of(received.interval.start)
    return Label(day, handler.topic if handler else "DOC", "ACK", received.revision or 1)


def _bounded(findings: Sequence[Finding]) -> Iterator[Finding]:
    """The first hundred findings of each code, and a count of the rest."""
    seen: Counter[Code] = Counter()
    for finding in findings:
        seen[finding.code] += 1
        if seen[finding.code] <= _MAX_PER_CODE:
            yield finding
    for code, count in seen.items():
        if count > _MAX_PER_CODE:
            yield Finding(code, f"{count - _MAX_PER_CODE} more faults of this kind are not listed.")
