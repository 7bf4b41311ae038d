"""What intake hands to a handler, and what it gets back."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime

from gateway.documents.codes import STATUS
from gateway.documents.form import Examined
from gateway.documents.messages import Document
from gateway.market.findings import Finding
from gateway.store.messages import Verdict
from gateway.store.parties import Party


@dataclass(frozen=True)
class Submission:
    """A valid document with a sound header and a new revision.

    `party` is who it counts for. `reply_to` sent it: that party, or one that acts for it.
    """

    party: Party
    reply_to: str
    document: Document
    revision: int
    series: list[Examined]
    received: datetime
    entered_by: str | None = None

    @property
    def withdraws(self) -> bool:
        """Whether the document has no series, or is marked cancelled, withdrawn or rejected."""
        if not self.series:
            return True
        status = self.document.status.value if self.document.status else None
        return status in (STATUS["cancelled"], STATUS["withdrawn"], STATUS["rejected"])


@dataclass(frozen=True)
class Outcome:
    """A verdict, reached without changing anything. `then` runs after the acknowledgement."""

    verdict: Verdict
    findings: tuple[Finding, ...] = ()
    note: str | None = None
    then: Callable[[], None] | None = None

    def warned(self, warnings: Iterable[Finding]) -> "Outcome":
        """This outcome with warnings: findings that reject nothing."""
        return replace(self, findings=(*self.findings, *warnings))


@dataclass(frozen=True)
class Resend:
    """What the answer to a resent document must add, so that it promises nothing that is untrue.

    `note` says what has changed since the first answer. `then` runs after the acknowledgement.
    A document that something else has ended is no longer `in_force`.
    """

    note: str = ""
    then: Callable[[], None] | None = None
    in_force: bool = True


def accept(
    then: Callable[[], None], findings: Iterable[Finding] = (), note: str | None = None
) -> Outcome:
    """Accept a document, and let `then` carry it out. `findings` reject single series."""
    findings = tuple(findings)
    return Outcome(Verdict.PARTLY_ACCEPTED if findings else Verdict.ACCEPTED, findings, note, then)


def reject(
    findings: Iterable[Finding], note: str | None = None, then: Callable[[], None] | None = None
) -> Outcome:
    """Reject a whole document. `then` may send further answers, such as an anomaly report."""
    return Outcome(Verdict.REJECTED, tuple(findings), note, then)
