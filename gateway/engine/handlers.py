"""What the engine must be given: the code for each document, command and deadline."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection

from gateway.documents.messages import Document, Kind
from gateway.documents.read import Reading
from gateway.engine.command import Command
from gateway.engine.step import Step
from gateway.engine.submission import Outcome, Resend, Submission
from gateway.market.findings import Finding
from gateway.store.deadlines import Deadline
from gateway.store.messages import Message

# A check of the stored data. It yields a sentence for each problem.
Audit = Callable[[Connection], Iterator[str]]


@dataclass(frozen=True)
class DocumentHandler:
    """How one kind of inbound document is taken."""

    judge: Callable[[Any, Submission], Outcome]
    # What people call such documents, as in "this office takes bids"
    plural: str
    # Three letters for the file name of the acknowledgement
    topic: str
    # It may also be addressed to a TSO, and is then answered in that TSO's name.
    also_to_tsos: bool = False
    # It changes nothing, so its id and revision are not used up, and it is answered each time.
    is_question: bool = False
    # Its acknowledgement is named after the day that it mostly covers, not the day of its start.
    is_for_one_day: bool = False
    # Asked when an accepted document comes again, as later events may have changed what it did.
    on_resend: Callable[[Any, Submission], Resend] | None = None


@dataclass(frozen=True)
class Handlers:
    """All that the engine knows of the business. Each handler's first argument is a `step`."""

    step: type[Step]
    documents: Mapping[Kind, DocumentHandler]
    commands: Mapping[type[Command], Callable[[Any, Any], Any]]
    # By the name of the deadline's event
    deadlines: Mapping[str, Callable[[Any, Deadline], None]]
    # The events after which a document comes too late. The mailbox is read before each.
    gates: Sequence[str]
    # Names what must be over before the operator may read a message.
    sealed_by: Callable[[Connection, Message, Reading, Sequence[Finding]], tuple[str, ...]]
    audits: Sequence[Audit]
    # What waits when a deadline fails: all that needs one of the names which that deadline settles.
    deadline_settles: Callable[[Any, Deadline], set[str]]
    deadline_needs: Callable[[Any, Deadline], set[str]]
    document_needs: Callable[[Any, Document], set[str]]
    # The names by which another party's file could change a document's verdict, such as its CAIs
    document_shares: Callable[[Any, Document], set[str]]
