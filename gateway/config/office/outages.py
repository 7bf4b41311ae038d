"""The settings for outages and for a clock that jumps."""

from datetime import timedelta

from pydantic import Field

from gateway.market.rulebook import Section


class Outages(Section):
    minutes: int = Field(default=10, ge=1, le=10_080)
    """A gate counts as missed if nothing ran from more than this many minutes before it until after
    it. With 10, an office that stops at 09:19 has missed a gate at 09:30, and one that stops at
    09:21 has not. If you run `gateway run --once` on a timer, keep this above the timer's interval.
    """

    hold_auctions: bool = False
    """Whether an auction whose gate was missed waits for the operator, or is cancelled where its
    rulebook says so. `gateway init` writes `true`. Without it, the auction clears with the bids
    that had come, and the operator gets an alert.
    """

    clock_gap_days: int = Field(default=7, ge=0, le=3660)
    """If the clock reads more than this many days away from the time at which the office last ran,
    nothing is received or run until the clock is right again, or until the operator confirms it
    with `gateway outage resume`. With 0, every time is believed.
    """

    @property
    def longest_clock_gap(self) -> timedelta | None:
        return timedelta(days=self.clock_gap_days) if self.clock_gap_days else None
