"""How many trades one rights document may make, and how many transfers may wait."""

from collections import Counter
from collections.abc import Iterable

from gateway.engine.submission import Submission
from gateway.market.findings import Code, Finding
from gateway.office.common.step import Step
from gateway.store.trades import TRANSFERS, State


def too_many_series(step: Step, submission: Submission) -> Finding | None:
    """The fault of a rights document with more series than the office takes in one."""
    limits, count = step.settings.limits, len(submission.series)
    if limits is None or count <= limits.trades_per_document:
        return None
    text = (
        f"The document has {count:,} series, and the office's limit is "
        f"{limits.trades_per_document:,}. A series can have other MW in each hour."
    )
    return Finding(Code.LOCAL_RULE, text)


def too_many_pending(step: Step, holder: str, cais: Iterable[str]) -> Finding | None:
    """The fault of a notice that would leave too many transfers waiting. Each CAI is a new one."""
    limits = step.settings.limits
    if limits is None:
        return None
    for cai, new in Counter(cais).items():
        total = new + len(TRANSFERS.all(step.db, cai=cai, holder=holder, state=State.PENDING))
        if total > limits.pending_transfers:
            text = (
                f"That makes {total:,} transfers of {cai} that wait for their confirmation, and "
                f"the office's limit is {limits.pending_transfers:,}. Have the earlier ones "
                "answered first."
            )
            return Finding(Code.LOCAL_RULE, text)
    return None


def too_many_resale_days(step: Step, days: int) -> Finding | None:
    """The fault of a resale whose series together have at least so many days, if too many."""
    limits = step.settings.limits
    if limits is None or days <= limits.resale_days_per_document:
        return None
    text = (
        f"Together the series resell for more than {limits.resale_days_per_document:,} days, which "
        "is the office's limit. Send one series for each CAI, or several documents."
    )
    return Finding(Code.LOCAL_RULE, text)
