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
        """Whether a rights document is empty, or its status says no."""
        status = self.document.status.value if self.document.status else None
        return not self.series or status in [
            STATUS[no] for no in ("cancelled", "withdrawn", "rejected")
        ]


@dataclass(frozen=True)
class Outcome:
    """A verdict, reached without changing anything. `then` runs after the acknowledgement."""

    verdict: Verdict
    findings: tuple[Finding, ...] = ()
    note: str | None = None
    then: Callable[[], None] | None = None

    def warned(self, warnings: Iterable[Finding]) -> "Outcome":
        """With findings that the sender should know of, but that reject nothing."""
        return replace(self, findings=(*self.findings, *warnings))


def accept(
    then: Callable[[], None], findings: Iterable[Finding] = (), note: str | None = None
) -> Outcome:
    """`findings` are those of the series that are rejected singly."""
    findings = tuple(findings)
    return Outcome(Verdict.PARTLY_ACCEPTED if findings else Verdict.ACCEPTED, findings, note, then)


def reject(
    findings: Iterable[Finding], note: str | None = None, then: Callable[[], None] | None = None
) -> Outcome:
    return Outcome(Verdict.REJECTED, tuple(findings), note, then)
