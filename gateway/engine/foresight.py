"""The verdict that a document would get now. Nothing is stored or answered."""

from gateway.documents.form import examine
from gateway.documents.messages import Document
from gateway.engine.handlers import Handlers
from gateway.engine.step import Step
from gateway.engine.submission import Outcome, Submission, reject
from gateway.store.parties import PARTIES


def foresee(step: Step, handlers: Handlers, eic: str, document: Document) -> Outcome:
    """Judge a valid document as this party's own. Whether its revision is new is not checked."""
    header_faults, series = examine(document)
    if header_faults:
        return reject([*header_faults, *(fault for each in series for fault in each.faults)])
    party = PARTIES.one(step.db, eic=eic)
    submission = Submission(party, eic, document, document.revision or 1, series, step.at)
    return handlers.documents[document.kind].judge(step, submission)
