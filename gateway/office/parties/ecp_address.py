"""Recording a party's ECP endpoint."""

import re

from gateway.config.office.ecp import MESSAGE_TYPE
from gateway.errors import Refusal
from gateway.office.common.step import Step
from gateway.office.parties import reachability
from gateway.office.parties.commands import SetEcpAddress
from gateway.store.ecp import ECP_ADDRESSES, EcpAddress
from gateway.store.parties import known


def set_ecp_address(step: Step, command: SetEcpAddress) -> None:
    party = known(step.db, command.eic)
    for before in ECP_ADDRESSES.all(step.db, party=party.eic):
        ECP_ADDRESSES.remove(step.db, before)
    if command.code is not None:
        if not re.fullmatch(r"[A-Za-z0-9@._-]{1,64}", command.code):
            raise Refusal(f"{command.code!r} is no ECP code. Give one such as 10V000000000001X.")
        if owner := ECP_ADDRESSES.first(step.db, code=command.code):
            raise Refusal(
                f"{command.code} belongs to {owner.party}. Each party needs its own, or --acts-for."
            )
        _check_message_types(command.message_types)
        ECP_ADDRESSES.add(step.db, EcpAddress(party.eic, command.code, command.message_types))
    reachability.check(step, party)


def _check_message_types(entries: tuple[str, ...]) -> None:
    tags = set()
    for entry in entries:
        if not re.fullmatch(rf"([A-Z]{{3}}=)?{MESSAGE_TYPE}", entry):
            raise Refusal(
                f"{entry!r} is no message type. Give one such as AUCTION, or ACK=AUCTION-ACK for "
                "one kind of document."
            )
        tag, _, message_type = entry.rpartition("=")
        if message_type == "none" and tag not in ("PDF", "UBL"):
            raise Refusal("Only an invoice's copies can be left out, with PDF=none or UBL=none.")
        if tag in tags:
            raise Refusal(f"There are two message types for {tag or 'all documents'}. Keep one.")
        tags.add(tag)
