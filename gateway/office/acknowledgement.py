"""The one answer that every document from a known sender gets."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from gateway.documents.dialects import in_words_of
from gateway.documents.mapping import format_of, reply_version
from gateway.documents.messages import Document, Kind, Reason, Series
from gateway.market.findings import Code, Finding
from gateway.market.time import day_of
from gateway.office.step import Label, Step
from gateway.office.submission import Outcome
from gateway.store.messages import Verdict

# These may be addressed to a TSO, and are then answered in its name.
ALSO_TO_TSOS = (Kind.SCHEDULE, Kind.STATUS_REQUEST)
_MAX_PER_CODE = 100
_TOPICS = {
    Kind.BID: "BID",
    Kind.CAPACITY: "CAP",
    Kind.RIGHTS: "RGT",
    Kind.SCHEDULE: "TPS",
    Kind.STATUS_REQUEST: "SRQ",
}
_VERDICTS = {
    Verdict.ACCEPTED: (Code.ACCEPTED, "Accepted."),
    Verdict.PARTLY_ACCEPTED: (Code.PARTLY_ACCEPTED, "Accepted without the rejected series."),
    Verdict.REJECTED: (Code.REJECTED, "Rejected: the document has no effect."),
    Verdict.SET_ASIDE: (Code.REJECTED, "Rejected: the document has no effect."),
}


def acknowledge(
    step: Step, party: str, file_name: str, received: Document | None, outcome: Outcome
) -> None:
    code, text = _VERDICTS[outcome.verdict]
    verdict = Reason(code, f"{text} {outcome.note}" if outcome.note else text)
    form = format_of(received.kind, received.version) if received else None
    findings = [in_words_of(form, finding) for finding in _bounded(outcome.findings)]
    by_series: dict[str, list[Reason]] = defaultdict(list)
    for finding in findings:
        if finding.series:
            by_series[finding.series].append(Reason(finding.code, finding.text))

    received = received or Document(kind=Kind.ACKNOWLEDGEMENT)
    versions = {series.id: series.version for series in received.series}
    in_tso_name = received.kind in ALSO_TO_TSOS and step.is_tso(received.receiver)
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
        series=tuple(
            Series(id=name, version=versions.get(name), reasons=tuple(each))
            for name, each in by_series.items()
        ),
        reasons=(verdict, *(Reason(finding.code, str(finding)) for finding in findings)),
    )
    day = day_of(step.at)
    if received.interval:
        day = day_of(received.interval.start)
        if received.kind is Kind.SCHEDULE:
            day = received.interval.main_day
    label = Label(day, _TOPICS.get(received.kind, "DOC"), "ACK", received.revision or 1)
    step.send(party, document, label)


def _bounded(findings: Sequence[Finding]) -> Iterator[Finding]:
    seen: Counter[Code] = Counter()
    for finding in findings:
        seen[finding.code] += 1
        if seen[finding.code] <= _MAX_PER_CODE:
            yield finding
    for code, count in seen.items():
        if count > _MAX_PER_CODE:
            yield Finding(code, f"{count - _MAX_PER_CODE} more faults of this kind are not listed.")
