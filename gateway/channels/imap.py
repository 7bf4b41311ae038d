"""Mail in: reading the office's mailbox."""

import ssl
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC

from imapclient import SEEN, IMAPClient
from imapclient.exceptions import IMAPClientError

from gateway.arrival import Receive
from gateway.channels import login, mime, smime
from gateway.config.office import Config, Imap

# The folder's UIDVALIDITY, and the last UID that was stored
Cursor = tuple[int, int]
_IDLE_SECONDS = 120
_LARGEST_MAIL_IN_FILES = 5


class Mailbox:
    def __init__(self, config: Config, settings: Imap) -> None:
        self._config, self._settings = config, settings
        self.name = f"{settings.user} at {settings.host}:{settings.port}/{settings.folder}"

    @contextmanager
    def session(self) -> Iterator[tuple[IMAPClient, int]]:
        """The open folder and its UIDVALIDITY. Every failure is an OSError."""
        settings, context = self._settings, login.tls_context(self._config, self._settings)
        secret = login.secret(self._config, settings)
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
                if settings.oauth2:
                    client.oauth2_login(settings.user, secret)
                elif f"{settings.user}{secret}".isascii():
                    client.login(settings.user, secret)
                else:
                    client.plain_login(settings.user, secret)
                # Otherwise INTERNALDATE is naive, and wrong across a clock change.
                client.normalise_times = False
                yield client, int(client.select_folder(settings.folder)[b"UIDVALIDITY"])
            finally:
                _hang_up(client)
        except IMAPClientError as error:
            raise OSError(login.without(str(error), secret)) from None
        except ssl.SSLError:
            raise
        except (ValueError, LookupError) as error:  # their texts may quote the password
            raise OSError(f"{type(error).__name__}; check user, password and folder") from None

    def collect(
        self, receive: Receive, cursor: Cursor | None, keys: Callable[[], smime.Keys]
    ) -> Cursor:
        """Hand over all mail after the cursor, read or not."""
        limit = self._config.file.documents.max_bytes
        with self.session() as (client, validity):
            last = cursor[1] if cursor and cursor[0] == validity else 0
            # `n:*` also returns the highest UID when that is below n.
            new = sorted(uid for uid in client.search(["UID", f"{last + 1}:*"]) if uid > last)
            known = keys() if new else smime.Keys()
            for uid in new:
                facts = client.fetch([uid], ["INTERNALDATE", "RFC822.SIZE"]).get(uid)
                cut = bool(facts) and facts[b"RFC822.SIZE"] > _LARGEST_MAIL_IN_FILES * limit
                part = "HEADER" if cut else ""
                if facts and (found := client.fetch([uid], [f"BODY.PEEK[{part}]"]).get(uid)):
                    raw, received_at = (
                        found[f"BODY[{part}]".encode()] or b"",
                        facts[b"INTERNALDATE"],
                    )
                    receive(mime.arrivals(raw, received_at.astimezone(UTC), limit, known, cut=cut))
                    client.add_flags([uid], [SEEN], silent=True)
                last = uid
            return validity, last

    def watch(self, hint: Callable[[], None], stopping: threading.Event) -> None:
        """IDLE only hints that it is time to collect, which also reports what is wrong."""
        pause = 1
        while not stopping.is_set():
            with suppress(OSError), self.session() as (client, _):
                if not client.has_capability("IDLE"):
                    return
                while not stopping.is_set():
                    client.idle()
                    pause = 1
                    hint()
                    # After a disconnect this returns at once, and ending the IDLE then fails.
                    client.idle_check(_IDLE_SECONDS)
                    client.idle_done()
                    stopping.wait(0.05)
            stopping.wait(pause)
            pause = min(2 * pause, _IDLE_SECONDS)


def _hang_up(client: IMAPClient) -> None:
    try:
        client.logout()
    except (OSError, IMAPClientError):
        with suppress(OSError):
            client.shutdown()
