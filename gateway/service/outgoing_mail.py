"""Sending documents by mail: in each party's own profile, over a few connections at a time."""

import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from gateway.config.office import Config, Smtp
from gateway.engine.loop import Engine
from gateway.pauses import pause
from gateway.service import mail_login, smime_keys
from gateway.store.mail_profiles import MAIL_PROFILES, MailProfile
from gateway.store.outbox import Outgoing
from gateway.store.parties import Party

_SECONDS_WITH_FEWER = 60
_PAUSE_SECONDS = 0.3


class _Connections:
    """Lets `most` threads talk to the server at a time, or fewer after it has complained."""

    def __init__(self, most: int) -> None:
        self._most = self._allowed = most
        self._open = 0
        self._lowered_at = 0.0
        self._changed = threading.Condition()

    @contextmanager
    def one(self) -> Iterator[None]:
        with self._changed:
            if time.monotonic() > self._lowered_at + _SECONDS_WITH_FEWER:
                self._allowed = self._most
            self._changed.wait_for(lambda: self._open < self._allowed)
            self._open += 1
        try:
            yield
        finally:
            with self._changed:
                self._open -= 1
                self._changed.notify_all()

    def allow_fewer(self) -> None:
        with self._changed:
            self._allowed = max(1, self._allowed // 2)
            self._lowered_at = time.monotonic()


class OutgoingMail:
    """The office's way to its SMTP server, which the threads of all parties share."""

    def __init__(self, config: Config, engine: Engine) -> None:
        self._config = config
        self._engine = engine
        self._connections = _Connections(
            config.file.smtp.max_connections if config.file.smtp else 1
        )
        self._last_stall = (0.0, "")  # its `time.monotonic()`, and its error

    def send(self, party: Party, outgoing: Outgoing, files: Mapping[str, bytes]) -> None:
        """Send one document's files as one mail. A failure is an OSError."""
        from gateway.channels import smtp

        settings = self._config.file.smtp
        if settings is None:
            raise OSError(f"{self._config.home.config} has no [smtp] section")
        # Enough tries to halve the connections down to one, and two more with that one.
        for tries_left in reversed(range(settings.max_connections.bit_length() + 2)):
            try:
                self._send_in_turn(settings, party, outgoing, files)
                return
            except smtp.TooManyConnections:
                self._connections.allow_fewer()
                if not tries_left:
                    raise
                pause(_PAUSE_SECONDS)

    def _send_in_turn(
        self, settings: Smtp, party: Party, outgoing: Outgoing, files: Mapping[str, bytes]
    ) -> None:
        from gateway.channels import smtp

        queued_at = time.monotonic()
        with self._connections.one():
            stalled_at, error = self._last_stall
            if stalled_at > queued_at:  # or each mail in the queue would wait for its own timeout
                raise OSError(error)
            mail = self._compose(settings, party, outgoing, files)
            try:
                secret = mail_login.secret(self._config, self._engine.database, settings)
                smtp.send(self._config, settings, secret, str(party.email), mail)
            except (smtp.ServerStalls, TimeoutError) as stall:
                self._last_stall = (time.monotonic(), str(stall))
                raise

    def _compose(
        self, settings: Smtp, party: Party, outgoing: Outgoing, files: Mapping[str, bytes]
    ) -> bytes:
        from gateway.channels import mime, smime

        now, usual = self._engine.clock.now(), self._config.file.smime
        with self._engine.database.reading() as db:
            profile = MAIL_PROFILES.first(db, party=party.eic) or MailProfile(party.eic)
        algorithms = smime.Algorithms(
            signature=profile.signature or usual.signature,
            digest=profile.digest or "sha256",
            key_transport=profile.key_transport or usual.key_transport,
            cipher=profile.cipher or usual.cipher.replace("aes-", "aes-256-"),
        )
        signer = smime_keys.signing_identity(self._config, now)
        recipients = smime_keys.encryption_certificates(party, now)
        return mime.compose(
            settings.sender,
            str(party.email),
            files,
            outgoing.created_at,
            lambda body: smime.wrap(body, signer, recipients, algorithms),
            outgoing.resends,
            compress=profile.gzip,
            content_type=profile.content_type,
        )
