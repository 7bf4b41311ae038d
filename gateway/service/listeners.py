"""Opening the ports of `gateway serve`: the SFTP server, and the sockets for HTTP."""

import socket
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from gateway.arrival import Receive
from gateway.channels.sftp_files import Storage
from gateway.channels.sftp_limits import Allowance
from gateway.channels.sftp_server import SftpServer
from gateway.errors import Refusal
from gateway.service import host_keys
from gateway.service.runner import Runner
from gateway.store.parties import PARTIES


def listen(server_name: str, host: str, port: int) -> socket.socket:
    """Open a listening socket, or refuse with the reason why that is not possible."""
    with refuse_if_port_fails(server_name, host, port):
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=1024)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer waits 40 ms
    return listener


def start_sftp(runner: Runner, port: int, receive: Receive) -> SftpServer:
    """Start the office's SFTP server. A party logs in with its EIC and one of its keys."""

    def keys_of(user: str) -> Sequence[str]:
        with runner.database.reading() as db:
            party = PARTIES.first(db, eic=user)
        return party.ssh_keys if party else ()

    home = runner.home
    sftp = runner.config.file.sftp
    max_bytes = runner.config.file.documents.max_bytes
    allowance = Allowance(sftp.max_files_per_minute, sftp.max_mb_per_minute * 10**6)
    why_not_now = runner.engine.arrivals.why_not_now
    storage = Storage(home.outbox, home.data / "sftp", max_bytes, receive, allowance, why_not_now)
    return SftpServer(sftp, port, host_keys.ensure(home, runner.database), keys_of, storage)


@contextmanager
def refuse_if_port_fails(server_name: str, host: str, port: int) -> Iterator[None]:
    """Turn an OSError in the block into a refusal that names the server and its address."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise Refusal(
            f"{server_name} cannot listen on {host}:{port}: {cause}. Choose another port."
        ) from None
