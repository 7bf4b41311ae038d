"""What every page works with: the office, and the one way to hand it a document."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from http import HTTPStatus
from threading import Semaphore
from typing import Annotated, Any, Literal

from fastapi import Depends, HTTPException, Request

from gateway.arrival import Arrival
from gateway.channels.sftp_limits import Allowance
from gateway.engine.command import Command
from gateway.office.common.step import Step
from gateway.office.parties import roles
from gateway.office.views import messages
from gateway.office.views.types import Message, User
from gateway.pauses import pause
from gateway.service.runner import Runner

_PATIENCE_SECONDS = 10
# So many requests of one party wait for their verdicts. More would take all the website's threads.
_MOST_WAITING = 8


@dataclass
class Site:
    """`wake` tells the service of new work, and `jobs` says which of its jobs are failing.

    `health` gives the answer to /healthz.
    """

    runner: Runner
    wake: Callable[[], None]
    jobs: Callable[[], Mapping[str, bool]]
    health: Callable[[], tuple[HTTPStatus, str]]
    _allowance: Allowance = field(init=False)
    _waiting_rooms: dict[str, Semaphore] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        http = self.runner.config.file.http
        self._allowance = Allowance(http.max_files_per_minute, http.max_mb_per_minute * 10**6)

    @contextmanager
    def reading(self) -> Iterator[Step]:
        now = self.runner.clock.now()
        with self.runner.database.reading() as db:
            yield Step(db, now, 0)

    def command(self, user: User, command: Command, **options: Any) -> Any:
        """As from the command line, in the operator's own name."""
        try:
            return self.runner.command(command, operator=user.login, **options)
        finally:
            self.wake()

    def submit(
        self, user: User, channel: Literal["web", "api"], name: str, content: bytes
    ) -> list[Message]:
        """As by any other channel. A message that has no verdict in time is returned pending."""
        assert user.party is not None
        if not roles.has(user, *roles.SENDS):
            raise HTTPException(403, roles.lacking(roles.SENDS))
        if not self._allowance.open_file(user.party):
            raise HTTPException(429, "Too many files in one minute. This one was not received.")
        why_not = self.runner.engine.arrivals.why_not_now(user.party)
        if why_not:
            raise HTTPException(429, why_not)
        self._allowance.count(user.party, len(content))
        arrival = Arrival(
            channel=channel,
            origin=user.login,
            signer=user.party,
            name=name,
            content=content,
            barred_kinds=roles.barred_kinds(user),
        )
        numbers = self.runner.engine.arrivals.receive([arrival])
        self.wake()
        waiting_room = self._waiting_rooms.setdefault(user.party, Semaphore(_MOST_WAITING))
        if not waiting_room.acquire(blocking=False):
            return self._once_judged(numbers, 0)
        try:
            return self._once_judged(numbers, _PATIENCE_SECONDS)
        finally:
            waiting_room.release()

    def _once_judged(self, numbers: list[int], patience_seconds: float) -> list[Message]:
        limit = time.monotonic() + patience_seconds
        while True:
            with self.runner.database.reading() as db:
                late = time.monotonic() >= limit or self.runner.stopping.is_set()
                if messages.has_verdict(db, numbers[-1]) or late:
                    return messages.between(db, numbers[0], numbers[-1])
            pause(0.02)


def site_of(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


async def _site(request: Request) -> Site:
    return site_of(request)


Here = Annotated[Site, Depends(_site)]
