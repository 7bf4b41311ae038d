"""Real servers on loopback: the gateway itself, IMAP and SMTP."""

import base64
import imaplib
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.support.forks import ForkedGateway

BIN = Path(sys.executable).parent


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition, seconds=60):
    """The limit only keeps a broken test from hanging."""
    limit = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < limit, "the condition was never met"
        time.sleep(0.05)
    return value


class Service:
    def __init__(self, office, log, *options, now=None):
        self._log = log
        clock = ["--now", now] if now else []
        arguments = ["--home", office.home, *clock, "serve", *options]
        if "LD_PRELOAD" in os.environ:  # a library such as libfaketime loads only at a real start
            with log.open("wb") as output:
                command = [BIN / "gateway", *arguments]
                self.process = subprocess.Popen(command, stdout=output, stderr=output)
        else:
            self.process = ForkedGateway(arguments, log)

    @property
    def log(self):
        return self._log.read_text()

    def port(self, protocol):
        return int(re.search(rf"{protocol} on 127.0.0.1:(\d+)", self.log)[1])


@contextmanager
def serving(office, *options, now=None):
    """`gateway serve` as its own process, which must stop cleanly on SIGTERM."""
    service = Service(office, office.home.parent / "serve.log", *options, now=now)
    try:
        wait_for(lambda: "Serving" in service.log or service.process.poll() is not None)
        assert service.process.poll() is None, service.log
        yield service
        service.process.send_signal(signal.SIGTERM)
        assert service.process.wait(60) == 0, service.log
        assert "Traceback" not in service.log
    finally:
        service.process.kill()
        service.process.wait()


class Imap:
    """pymap, which keeps its mail in memory."""

    def __init__(self):
        self.port, self._process = free_port(), None

    def start(self):
        off = [word for name in ("managesieve", "admin", "swim") for word in ("--no-service", name)]
        address = ["--host", "127.0.0.1", "--port", str(self.port), "--no-tls"]
        login = ["--demo-user", "gw", "--demo-password", "secret"]
        # pymap keeps no reference to a connection's task, so the collector may cut it off.
        pymap = [sys.executable, "-c", "import gc, pymap.main; gc.disable(); pymap.main.main()"]
        self._process = subprocess.Popen([*pymap, *off, *address, "dict", *login])
        wait_for(lambda: listening(self.port))

    def rebuild(self):
        """Its mail has gone with the last stop."""

    def close(self):
        self.stop()

    def stop(self):
        if self._process:
            self._process.kill()
            self._process.wait()

    @contextmanager
    def _session(self):
        with imaplib.IMAP4("127.0.0.1", self.port) as client:
            client.login("gw", "secret")
            yield client

    def receive(self, mail, at, flags=None):
        with self._session() as client:
            assert client.append("INBOX", flags, at, bytes(mail))[0] == "OK"

    def unseen(self):
        with self._session() as client:
            client.select("INBOX")
            return client.search(None, "UNSEEN")[1][0].split()


class Smtp:
    """aiosmtpd. While `refusal` is set, it is the answer to every mail."""

    def __init__(self):
        self.port, self.refusal = free_port(), None
        self.accepted, self.refused, self.unknown, self.logins = [], [], [], []
        self.on_mail = lambda: None
        self._controller = None

    def start(self, **options):
        self._controller = Controller(
            self, hostname="127.0.0.1", port=self.port, ready_timeout=60, **options
        )
        self._controller.start()

    def stop(self):
        if self._controller:
            self._controller.stop()
            self._controller = None

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.unknown:
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def auth_XOAUTH2(self, server, arguments):
        self.logins.append(base64.b64decode(arguments[1]).decode())
        return AuthResult(success=True)

    async def handle_DATA(self, server, session, envelope):
        (self.refused if self.refusal else self.accepted).append(envelope)
        self.on_mail()
        return self.refusal or "250 OK"
