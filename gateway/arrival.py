"""What a channel hands or reports to the office."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

# The largest file, unless an office sets its own limit
MAX_BYTES = 20_000_000


class RefusedForGood(OSError):
    """The other side will not take this document, however often it is tried."""


@dataclass(frozen=True)
class Bounce:
    """A mail of ours has failed. Its document's digest begins with one of `digests`."""

    digests: tuple[str, ...]
    cause: str


@dataclass(frozen=True)
class EcpReport:
    """A message of ours has a new `state`. It is known by one of `names`, or by its `ecp_id`."""

    names: Sequence[str]
    ecp_id: str
    state: str
    cause: str


@dataclass(frozen=True, kw_only=True)
class Arrival:
    """Raw bytes, and what the channel knows of where they came from.

    `origin` is the inbox folder's name, the SFTP login, the mail's From address or the sender's ECP
    code. `source` is the same whenever the channel finds this very arrival again, as it does after
    a crash. Without `received_at` the arrival is received now. A `fault` (the file was too large)
    is reported to the sender; an arrival with a reason to be `ignored` is kept and never answered.
    A mail's `signer` is the party whose certificate has signed it, and `unproven` says why none
    has. From the website, `origin` is the login and `signer` its party, and a document of one
    of the `barred_kinds` is rejected, since the login's roles do not cover it.
    """

    channel: Literal["folder", "sftp", "sftp-client", "mail", "ecp", "web", "api"]
    origin: str
    name: str
    content: bytes
    source: str | None = None
    received_at: datetime | None = None
    envelope: bytes | None = None
    fault: str | None = None
    ignored: str | None = None
    signer: str | None = None
    unproven: str | None = None
    bounce: Bounce | None = None
    barred_kinds: tuple[str, ...] = ()


# Returns once all the arrivals are durable; only then may a channel let go of their source.
Receive = Callable[[Sequence[Arrival]], object]


def too_large(limit: int) -> str:
    return f"The file is larger than {limit // 1_000_000} MB. Send smaller documents."
