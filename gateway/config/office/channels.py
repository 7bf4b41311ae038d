"""The tables of `office.toml` on folders, SFTP and delivery."""

from pydantic import Field

from gateway.config.office.values import Listener
from gateway.market.rulebook import Section


class Folder(Section):
    settle_ms: int = Field(default=1000, ge=0)
    """How many milliseconds a file must stay unchanged before `gateway serve` takes it. The same
    holds for a file that is collected from a party's own SFTP server. `gateway run --once` takes
    the files in the inbox folders at once.
    """

    unfinished_alert_seconds: int = Field(default=900, ge=0)
    """How long a file may lie under a temporary name, such as `bid.xml.part`, before an alert names
    it. This holds for the inbox folders, the office's SFTP server and the parties' own servers.
    """


class Sftp(Listener):
    max_connections: int = Field(default=500, ge=1)
    """How many connections may be open at one time, in all."""

    max_connections_per_party: int = Field(default=64, ge=1)
    """How many connections one party may have open at one time."""

    max_logins_per_address: int = Field(default=250, ge=1)
    """How many connections from one IP address may be logging in at one time. Each has 30 seconds
    to log in.
    """

    max_failed_logins: int = Field(default=10, ge=1)
    """How many logins may fail in ten minutes. They count for each pair of IP address and user
    name, so nobody elsewhere can lock a party out.
    """

    max_files_per_minute: int = Field(default=6000, ge=1)
    """How many files one party may upload in a minute. Further uploads fail."""

    max_mb_per_minute: int = Field(default=500, ge=1)
    """How many MB one party may upload in a minute. Further uploads fail."""


class SftpClient(Section):
    poll_seconds: int = Field(default=30, ge=1)
    """How often the office looks for new files on each party's server."""

    timeout_seconds: int = Field(default=20, ge=1)
    """How long the office waits for a party's server to answer."""


class Delivery(Section):
    fallback_after_seconds: int = Field(default=120, ge=0)
    """How long a party's first channel must have failed before its documents take its fallback
    channel. They take it at once if the first channel refuses for good, or if a mail bounces.
    """

    longest_pause_seconds: int = Field(default=300, ge=1)
    """The longest pause between two tries. A delivery that fails is tried again for ever, with
    pauses that grow up to this length.
    """
