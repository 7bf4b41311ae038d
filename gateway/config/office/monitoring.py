"""The tables of `office.toml` on health, the operator on call, pruning, and signed heads."""

from typing import Annotated

from pydantic import AfterValidator, Field

from gateway.config.office.values import mail_address
from gateway.market.rulebook import Section

FROZEN_SECONDS = 30


class Health(Section):
    stall_seconds: int = Field(default=45, ge=1)
    """How long a job of `gateway serve` may go without progress before `/healthz` fails. An
    exchange with one party by mail or SFTP may take five times as long.
    """

    overdue_seconds: int = Field(default=120, ge=1)
    """How long a deadline may be overdue before `/healthz` fails."""

    frozen_seconds: int = Field(default=FROZEN_SECONDS, ge=1)
    """How long a process may give no sign of life before it counts as frozen. On PostgreSQL, the
    other processes then end its connections, and so free its locks. On SQLite, a process that has
    waited this long for a lock logs who holds it. Give all nodes the same value.
    """


class OnCall(Section):
    to: tuple[Annotated[str, AfterValidator(mail_address)], ...] = Field(min_length=1)
    """The addresses that get urgent alerts, such as `["on-call@example.com"]`."""

    pause_seconds: int = Field(default=300, ge=0)
    """The least time between two mails. What comes up meanwhile goes into the next one."""

    repeat_seconds: int = Field(default=3600, ge=1)
    """How long after a mail the same matter is mailed again, if it is still open or has come
    back.
    """

    reminders: int = Field(default=3, ge=0)
    """How often a matter that stays open is mailed again."""


class Outbox(Section):
    prune_after_days: int | None = Field(default=None, ge=1)
    """A file that its party has read, and left in `outbox/<EIC>/`, is deleted this many days after
    it was written. The stored copy stays, and `gateway outbox resend` delivers it again. Without
    this key, no file is deleted. `gateway init` writes 30.
    """


class Audit(Section):
    heads_to_tsos: bool = False
    """Each TSO gets the day's signed head of the journal, as a notice. `gateway init` writes
    `true`, unless the clock is simulated. The website shows the heads in either case.
    """
