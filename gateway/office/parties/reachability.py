"""A party's own SFTP server, and the checks on how it is reached."""

from gateway.config.office import host_name
from gateway.errors import Refusal
from gateway.office.common.step import Step
from gateway.office.parties.commands import SetServer
from gateway.store.ecp import ECP_ADDRESSES
from gateway.store.parties import PARTIES, SERVERS, Party, Server, known


def set_server(step: Step, command: SetServer) -> None:
    """Store or remove a party's own SFTP server."""
    party = known(step.db, command.eic)
    for before in SERVERS.all(step.db, party=party.eic):
        SERVERS.remove(step.db, before)
    if command.host is not None:
        try:
            host_name(command.host)
        except ValueError as error:
            raise Refusal(f"{error}.") from None
        if command.deliver_to == command.collect_from:
            raise Refusal("Give --deliver-to, --collect-from, or both with different folders.")
        SERVERS.add(step.db, Server(party=party.eic, **command.model_dump(exclude={"eic"})))
    check(step, party)


def check(step: Step, party: Party) -> None:
    """Refuse channels that cannot reach the party, and a certificate that is not its own."""
    if party.fallback == party.channel:
        raise Refusal(
            f"The channel of {party.eic} is {party.channel}; its fallback must be another."
        )
    if "sftp" in (party.channel, party.fallback):
        server = SERVERS.first(step.db, party=party.eic)
        if server is None or server.deliver_to is None:
            raise Refusal(
                f"Delivery to {party.eic} by sftp needs `party server` with --deliver-to."
            )
    if "ecp" in (party.channel, party.fallback) and not ECP_ADDRESSES.first(
        step.db, party=party.eic
    ):
        raise Refusal(f"Delivery to {party.eic} by ecp needs `party ecp` with --code.")
    if not party.certificates:
        return
    for other in PARTIES.all(step.db, PARTIES.c.eic != party.eic, PARTIES.c.certificates != ()):
        if set(other.certificates) & set(party.certificates):
            raise Refusal(
                f"That certificate belongs to {other.eic}. Each party needs its own, or --acts-for."
            )
