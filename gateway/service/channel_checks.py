"""The checks of `gateway doctor` on mail and SFTP. They go the way that documents really go.

Each returns what it has found, or raises OSError or Refusal with what is wrong.
"""

from collections.abc import Sequence
from functools import partial

from gateway.channels import imap, sftp_delivery, smtp
from gateway.channels.sftp_client import Client, Refused
from gateway.channels.sftp_delivery import Quirk
from gateway.config.home import Home
from gateway.config.office import Config, Imap, Smtp
from gateway.service import host_keys, mail_login, outgoing_sftp, sftp_connection
from gateway.store.database import Database
from gateway.store.parties import Party, Server

_SET_DIRECT = "record the server with `gateway party server --direct`"


def check_host_keys(home: Home) -> str:
    return ", ".join(
        f"{key.fingerprint} ({key.algorithm_name})" for key in host_keys.existing(home)
    )


def check_imap(config: Config, database: Database, settings: Imap) -> str:
    secret = partial(mail_login.secret, config, database, settings)
    with imap.session(config, settings, secret) as folder:
        first = next(folder.uids_after(0), None)
        if first:
            folder.fingerprint(first)  # a login may be allowed to list mail, but not to fetch it
        found = [f"logged in {_encryption(settings)}"]
        found.append("with IDLE" if folder.client.has_capability("IDLE") else "without IDLE")
        if folder.read_only:
            found.append("read-only, so taken mail is not flagged")
        if settings.move_to:
            folder.prepare_move(settings.move_to)
            found.append(f"taken mail goes to {settings.move_to}")
    return "; ".join(found)


def check_smtp(config: Config, database: Database, settings: Smtp, parties: Sequence[Party]) -> str:
    """Many servers refuse a sender or a relay only once they hear the recipient."""
    addresses = [str(each.email) for each in parties if "mail" in (each.channel, each.fallback)]
    secret = mail_login.secret(config, database, settings)
    if refusals := smtp.refused_recipients(config, settings, secret, addresses):
        raise OSError(f"the server takes no mail for {'; '.join(refusals[:5])}")
    return f"takes mail from {settings.sender} {_encryption(settings)}"


def _encryption(settings: Imap | Smtp) -> str:
    return "without TLS" if settings.tls == "none" else "over verified TLS"


def check_server(config: Config, database: Database, server: Server) -> str:
    """Write, rename and delete a small file in the folders of a party's SFTP server."""
    problems = []
    with sftp_connection.connect(config, server) as client:
        for folder, check in (
            (server.deliver_to, partial(_check_delivery, database)),
            (server.collect_from, _check_collection),
        ):
            try:
                if folder:
                    check(client, server, folder)
            except Refused as refusal:
                problems.append(f"{folder}: {refusal}")
    if problems:
        raise OSError("; ".join(problems))
    tried = "written" if server.direct else "written and renamed"
    return f"has the pinned key, and files can be {tried} in its folders"


def _check_delivery(database: Database, client: Client, server: Server, folder: str) -> None:
    quirk = sftp_delivery.probe(client, folder, rename=not server.direct)
    if not server.direct:
        outgoing_sftp.remember(database, server, quirk)
    if quirk:
        raise Refused(
            f"{quirk.value}, so documents are written under their final name; "
            f"if the party agrees, {_SET_DIRECT}"
        )


def _check_collection(client: Client, server: Server, folder: str) -> None:
    client.listdir(folder)
    quirk = sftp_delivery.probe(client, folder, rename=not server.direct)
    if sftp_delivery.probe_is_left(client, folder):
        raise Refused("the server forbids deleting, so collected files stay there")
    if quirk is Quirk.MOVES_AWAY:
        raise Refused(f"{quirk.value}; if only the office's files, {_SET_DIRECT}")
    if quirk:
        raise Refused(f"{quirk.value}, so files are read where they lie; {_SET_DIRECT}")
