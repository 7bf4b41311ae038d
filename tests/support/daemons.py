"""Dovecot and OpenSSH on loopback, each with a configuration of its own, and a line that breaks."""

import getpass
import os
import re
import select
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

from gateway.channels.ssh_keys import create_key_pair
from tests.support.servers import Imap, free_port, listening, wait_for

_PATH = f"{os.environ['PATH']}:/usr/sbin"
SSHD, _DOVECOT = shutil.which("sshd", path=_PATH), shutil.which("dovecot", path=_PATH)
_VERSION = _DOVECOT and subprocess.run([_DOVECOT, "--version"], capture_output=True).stdout
# The configuration below is that of 2.3, and its users need root.
HAS_DOVECOT = bool(_VERSION and _VERSION.startswith(b"2.3") and os.geteuid() == 0)


class Dovecot(Imap):
    """It takes a token like a password. With `tls`, a PEM file, it offers TLS too."""

    def __init__(self):
        super().__init__()
        self.tls_port, self._root = free_port(), Path(tempfile.mkdtemp(prefix="dovecot-"))
        self._root.chmod(0o755)
        self._count, self._validity = 0, 1000
        self.set_password("secret")
        self.rebuild()

    def set_password(self, password):
        path = self._root / "users"
        before = path.stat().st_mtime if path.exists() else time.time()
        path.write_text(f"gw:{{PLAIN}}{password}\n")
        os.utime(path, (before + 2, before + 2))

    def rebuild(self):
        mail = self._root / "mail"
        shutil.rmtree(mail, ignore_errors=True)
        for name in ("new", "cur", "tmp"):
            (mail / name).mkdir(parents=True)
        self._validity += 1
        (mail / "dovecot-uidlist").write_text(f"3 V{self._validity} N1\n")
        for path in (mail, *mail.iterdir()):
            os.chown(path, 65534, 65534)

    def start(self, tls=None):
        root, secured = (
            self._root,
            f"ssl = yes\nssl_cert = <{tls}\nssl_key = <{tls}" if tls else "ssl = no",
        )
        (root / "conf").write_text(f"""base_dir = {root}/run
state_dir = {root}/state
log_path = {root}/log
listen = 127.0.0.1
protocols = imap
{secured}
auth_mechanisms = plain xoauth2
auth_failure_delay = 0
mail_location = maildir:{root}/mail
passdb {{\n driver = passwd-file\n args = {root}/users\n}}
userdb {{\n driver = static\n args = uid=65534 gid=65534 home={root}/mail\n}}
service anvil {{\n unix_listener anvil-auth-penalty {{\n mode = 0\n }}\n}}
service imap-login {{
 inet_listener imap {{\n port = {self.port}\n }}
 inet_listener imaps {{\n port = {self.tls_port if tls else 0}\n }}
}}
""")
        self._process = subprocess.Popen(
            [_DOVECOT, "-F", "-c", root / "conf"], start_new_session=True
        )
        wait_for(lambda: listening(self.port))

    def stop(self):
        _kill(self._process)
        wait_for(lambda: not listening(self.port))
        (self._root / "run" / "master.pid").unlink(missing_ok=True)

    def close(self):
        self.stop()
        shutil.rmtree(self._root, ignore_errors=True)

    def receive(self, mail, at, flags=None):
        """As a delivery agent does it, since APPEND refuses a time in the future."""
        self._count += 1
        path = self._root / "mail" / "tmp" / f"{10**9 + self._count}.test"
        path.write_bytes(bytes(mail))
        os.chown(path, 65534, 65534)
        os.utime(path, (at.timestamp(),) * 2)
        path.rename(self._root / "mail" / (f"cur/{path.name}:2,S" if flags else f"new/{path.name}"))


def _kill(process):
    if process and process.poll() is None:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


class Sshd:
    """A partner's server, with the folders `theirs` for our documents and `ours` for its files."""

    def __init__(self, root):
        self.root, self.port, self.user, self._process = root, free_port(), getpass.getuser(), None
        self.theirs, self.ours, self.keys = root / "theirs", root / "ours", root / "authorized"
        for folder in (self.theirs, self.ours):
            folder.mkdir(parents=True)
        create_key_pair(root / "host")
        self.host_key = root / "host.pub"

    def start(self, options=""):
        if os.geteuid() == 0:
            Path("/run/sshd").mkdir(exist_ok=True)
        (self.root / "conf").write_text(f"""ListenAddress 127.0.0.1:{self.port}
HostKey {self.root}/host
AuthorizedKeysFile {self.keys}
PidFile none
StrictModes no
PasswordAuthentication no
KbdInteractiveAuthentication no
DisableForwarding yes
Subsystem sftp internal-sftp
ForceCommand internal-sftp {options}
""")
        command = [SSHD, "-D", "-E", self.root / "log", "-f", self.root / "conf"]
        self._process = subprocess.Popen(command, start_new_session=True)
        wait_for(lambda: listening(self.port))

    def stop(self):
        _kill(self._process)


class Line:
    """A relay to a port. It hangs up after `cut_after` bytes, or at the pattern `cut_at`."""

    def __init__(self, target):
        self.cut_after = self.cut_at = None
        self.cuts, self._target = 0, target
        self._socket = socket.create_server(("127.0.0.1", 0))
        self.port = self._socket.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                threading.Thread(
                    target=self._relay, args=(self._socket.accept()[0],), daemon=True
                ).start()

    def _relay(self, client):
        with (
            suppress(OSError),
            client,
            socket.create_connection(("127.0.0.1", self._target)) as server,
        ):
            passed = 0
            for side in (client, server):
                side.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := (source := select.select([client, server], [], [])[0][0]).recv(8192):
                passed += len(data)
                if passed > (self.cut_after or passed) or (
                    self.cut_at and re.search(self.cut_at, data)
                ):
                    self.cuts += 1
                    return
                (server if source is client else client).sendall(data)
