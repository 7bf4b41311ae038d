"""What the messages on an ECP endpoint's queues mean. `amqp` carries them."""

from hashlib import sha256

from gateway.arrival import Arrival, EcpReport, too_large
from gateway.channels import amqp_messages
from gateway.channels.amqp import Transfer

# How much larger than its document a message may be
ROOM_FOR_PROPERTIES = 65536
_ERROR_PROPERTIES = ("errorID", "errorCode", "errorMessage", "errorDetails")


def compose(
    content: bytes, reference: str, receiver: str, message_type: str, application: str
) -> bytes:
    """A message for the endpoint's outbox. Its reports will name `reference`."""
    properties = {
        "receiverCode": receiver,
        "messageType": message_type,
        "baMessageID": reference,
        "senderApplication": application,
    }
    return amqp_messages.encode(content, reference, properties)


def arrival(transfer: Transfer, max_bytes: int) -> Arrival:
    """A message from the endpoint's inbox. One without a readable body is kept whole."""
    message = amqp_messages.decode(transfer.encoded)
    sender = message.properties.get("senderCode", "")
    senders_id = message.properties.get("baMessageID", "")
    ecp_id = message.properties.get("messageID") or message.message_id
    content, fault, ignored = message.body or b"", None, None
    if transfer.cut or len(content) > max_bytes:
        content, fault = b"", too_large(max_bytes)
    elif message.body is None:
        content, ignored = transfer.encoded, "The ECP message holds neither bytes nor a text."
    # No id is sure to be there, nor to be unique, so the content counts as well.
    identity = ascii((sender, ecp_id or senders_id)).encode() + content
    return Arrival(
        channel="ecp",
        origin=sender,
        name=senders_id or ecp_id or "ecp-message",
        content=content,
        source=f"ecp:{sha256(identity).hexdigest()}",
        fault=fault,
        ignored=ignored,
    )


def report(transfer: Transfer, *, is_reply: bool) -> EcpReport:
    """The endpoint's reply to a message of ours, or a later event, whose body is the new state."""
    message = amqp_messages.decode(transfer.encoded)
    properties = message.properties
    errors = [properties[name] for name in _ERROR_PROPERTIES if properties.get(name)]
    if is_reply:
        state = "failed" if errors else "accepted"
    else:
        state = (message.body or b"")[:30].decode(errors="replace").strip().lower()
    return EcpReport(
        names=(message.correlation_id, properties.get("baMessageID", ""), message.message_id),
        ecp_id=properties.get("messageID", ""),
        state=state,
        cause=", ".join(errors)[:500],
    )
