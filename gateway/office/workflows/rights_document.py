"""Which use case a rights document is for."""

from collections.abc import Callable

from gateway.documents.codes import DOCUMENT
from gateway.engine.submission import Outcome, Resend, Submission, reject
from gateway.market.findings import Code, Finding
from gateway.office.common.step import Step
from gateway.office.schedules import split_document
from gateway.office.secondary import resale_document, size_limits, transfer_answer, transfer_notice
from gateway.office.workflows import resale

_USE_CASES: dict[str | None, Callable[[Step, Submission], Outcome]] = {
    DOCUMENT["resale"]: resale.judge,
    DOCUMENT["transfer_confirmation"]: transfer_answer.judge,
    DOCUMENT["transfer_notice"]: transfer_notice.judge,
    DOCUMENT["portfolio"]: split_document.judge,
}


def judge(step: Step, submission: Submission) -> Outcome:
    """A rights document is accepted or rejected whole."""
    document = submission.document
    if document.type not in _USE_CASES:
        text = (
            f"The type is {document.type}. Send {DOCUMENT['transfer_notice']} to transfer, "
            f"{DOCUMENT['transfer_confirmation']} to confirm, {DOCUMENT['resale']} to resell, or "
            f"{DOCUMENT['portfolio']} to split a right between areas."
        )
        return reject([Finding(Code.LOCAL_RULE, text, document.lines.get("type"))])
    too_many = size_limits.too_many_series(step, submission)
    if too_many:
        return reject([too_many])
    return _USE_CASES[document.type](step, submission)


def on_resend(step: Step, submission: Submission) -> Resend:
    """Say which transfers or resales of an accepted document have come to nothing since."""
    sentences = []
    if submission.document.type == DOCUMENT["transfer_notice"]:
        sentences = transfer_notice.failed_since(step, submission)
    elif submission.document.type == DOCUMENT["resale"]:
        sentences = resale_document.failed_since(step, submission)
    return Resend(" ".join(sentences))
