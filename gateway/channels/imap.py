"""Mail in: reading the office's mailbox."""

import ssl
from contextlib import suppress
from datetime import UTC
from pathlib import Path

from imapclient import SEEN, IMAPClient
from imapclient.exceptions import IMAPClientError

from gateway.arrival import Receive
from gateway.channels import mime
from gateway.config.office import Imap

# The folder's UIDVALIDITY, and the last UID that was stored
Cursor = tuple[int, int]


class Mailbox:
    def __init__(self, settings: Imap, ca_file: Path | None, max_bytes: int) -> None:
        self._settings, self._ca_file, self._max_bytes = settings, ca_file, max_bytes
        self.name = f"{settings.user} at {settings.host}:{settings.port}/{settings.folder}"

    def collect(self, receive: Receive, cursor: Cursor | None) -> Cursor:
        """Hand over all mail after the cursor, read or not. OSError means it is unreachable."""
        settings = self._settings
        context = ssl.create_default_context(cafile=self._ca_file)
        try:
            client = IMAPClient(
                settings.host,
                settings.port,
                ssl=settings.tls == "implicit",
                ssl_context=context,
                timeout=settings.timeout_seconds,
            )
            try:
                if settings.tls == "starttls":
                    client.starttls(context)
                password = settings.password()
                login = (
                    client.login if f"{settings.user}{password}".isascii() else client.plain_login
                )
                login(settings.user, password)
                return self._fetch(client, receive, cursor)
            finally:
                _hang_up(client)
        except IMAPClientError as error:
            raise OSError(str(error)) from None
        except (UnicodeError, LookupError) as error:  # their texts may quote the password
            raise OSError(f"{type(error).__name__}; check user, password and folder") from None

    def _fetch(self, client: IMAPClient, receive: Receive, cursor: Cursor | None) -> Cursor:
        client.normalise_times = (
            False  # else INTERNALDATE is naive, and wrong across a clock change
        )
        validity = int(client.select_folder(self._settings.folder)[b"UIDVALIDITY"])
        last = cursor[1] if cursor and cursor[0] == validity else 0
        # `n:*` also returns the highest UID when that is below n.
        for uid in sorted(uid for uid in client.search(["UID", f"{last + 1}:*"]) if uid > last):
            if found := client.fetch([uid], ["INTERNALDATE", "BODY.PEEK[]"]).get(uid):
                received_at = found[b"INTERNALDATE"].astimezone(UTC)
                receive(mime.arrivals(found[b"BODY[]"] or b"", received_at, self._max_bytes))
                client.add_flags([uid], [SEEN], silent=True)
            last = uid
        return validity, last


def _hang_up(client: IMAPClient) -> None:
    try:
        client.logout()
    except (OSError, IMAPClientError):
        with suppress(OSError):
            client.shutdown()
