"""Sending documents to a party's own SFTP server, and remembering what that server allows."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from gateway.engine.loop import Engine
from gateway.store import alerts, meta
from gateway.store.database import Database
from gateway.store.outbox import Outgoing
from gateway.store.parties import Server

if TYPE_CHECKING:
    from gateway.channels.sftp_client import Client
    from gateway.channels.sftp_delivery import Quirk


def send(
    engine: Engine, server: Server, client: "Client", outgoing: Outgoing, files: Mapping[str, bytes]
) -> None:
    """Put a document's files on the server. If the second fails, the first is not repeated."""
    from gateway.channels import sftp_delivery

    folder, progress_key = str(server.deliver_to), f"sftp progress {server.party}"
    for number, (name, content) in enumerate(files.items(), 1):
        attempt = [_address(server), outgoing.id, outgoing.resends]
        with engine.database.reading() as db:
            direct = server.direct or meta.get(db, _direct_key(server))
            last_attempt, files_done = meta.get(db, progress_key) or (None, 0)
        if attempt == last_attempt and number <= files_done:
            continue
        if direct:
            sftp_delivery.deliver_directly(client, folder, name, content)
        elif quirk := sftp_delivery.deliver(client, folder, name, content):
            remember(engine.database, server, quirk)
            _alert_of_temporary_name(engine, server, outgoing, name, quirk)
        if number < len(files):
            with engine.database.writing(durable=False) as db:
                meta.put(db, progress_key, [attempt, number])


def remember(database: Database, server: Server, quirk: "Quirk | None") -> None:
    """From now on, write under the final name if the server has a quirk, and otherwise not."""
    with database.writing() as db:
        meta.put(db, _direct_key(server), quirk is not None)


def _alert_of_temporary_name(
    engine: Engine, server: Server, outgoing: Outgoing, name: str, quirk: "Quirk"
) -> None:
    from gateway.channels.sftp_delivery import Quirk

    if quirk is Quirk.MOVES_AWAY:
        text = (
            f"Document {outgoing.id} has reached {server.party} as {name}.part, as {quirk.value}. "
            "Later ones get their final name at once. If the party ignores that file, run "
            f"`gateway outbox resend {outgoing.id}`."
        )
    elif quirk is Quirk.NO_RENAMING_OR_DELETING:
        text = (
            f"Document {outgoing.id} is delivered, but its copy {name}.part is left on "
            f"{server.host}, as {quirk.value}. Ask {server.party} to delete it."
        )
    else:
        return
    now = engine.clock.now()
    with engine.database.writing() as db:
        alerts.alert(db, now, f"temporary name {outgoing.id}", text)


def _address(server: Server) -> str:
    return f"{server.user}@{server.host}:{server.port}/{server.deliver_to}"


def _direct_key(server: Server) -> str:
    return f"sftp direct {_address(server)}"
