"""The tables of `office.toml` on how much one party may ask of the office."""

from pydantic import Field

from gateway.market.rulebook import Section


class Limits(Section):
    bids_per_auction: int = Field(default=500, ge=1)
    """How many bids one party may have in one auction, in all its documents together. A lower limit
    in the rulebook also holds.
    """

    series_per_day: int = Field(default=10_000, ge=1)
    """How many series one party's schedules may have for one delivery day and one receiver.
    `gateway init` writes 2,000, which keeps the answers to other parties quick.
    """

    trades_per_document: int = Field(default=200, ge=1)
    """How many series one transfer notice, answer, resale or split may have."""

    pending_transfers: int = Field(default=200, ge=1)
    """How many transfers of one right a holder may have waiting for their confirmation."""

    resale_days_per_document: int = Field(default=2000, ge=1)
    """For how many days one document may resell into the daily auctions. Each series counts its
    days: three series for all of March make 93.
    """

    status_series_per_minute: int = Field(default=5000, ge=1)
    """How many series of schedules one party may ask for by status requests in a minute. Its first
    request of the minute is always answered if it concerns one day.
    """


class Intake(Section):
    files_per_minute: int | None = Field(default=None, ge=1)
    """How many files one party may send in a minute. Each file of an archive counts. `gateway init`
    writes 3,000.
    """

    mb_per_minute: int | None = Field(default=None, ge=1)
    """How many MB one party may send in a minute, after unpacking. `gateway init` writes 100."""

    waiting_files: int | None = Field(default=None, ge=1)
    """How many files of one party may wait to be judged. `gateway init` writes 500."""

    waiting_mb: int | None = Field(default=None, ge=1)
    """How many MB of one party may wait to be judged, after unpacking. A file is taken in any case
    if no other of that party waits. `gateway init` writes 20.
    """
