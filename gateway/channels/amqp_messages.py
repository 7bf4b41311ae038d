"""Encoding and decoding AMQP 1.0 messages."""

from typing import Any, NamedTuple

import proton


def encode(body: bytes, correlation_id: str, properties: dict[str, str]) -> bytes:
    """A durable message with `body` as its one data section."""
    message = proton.Message(body=body, inferred=True, durable=True, properties=properties)
    message.id = message.correlation_id = correlation_id
    return bytes(message.encode())


class Decoded(NamedTuple):
    """What could be read of a message. `body` is None unless it is all bytes, or a text."""

    message_id: str
    correlation_id: str
    properties: dict[str, str]
    body: bytes | None


# The sections of a message (AMQP 1.0, 3.2), each by its code and by its name
_PROPERTIES = (0x73, "amqp:properties:list")
_APPLICATION_PROPERTIES = (0x74, "amqp:application-properties:map")
_BODY = (0x75, "amqp:data:binary", 0x77, "amqp:amqp-value:*")


def decode(encoded: bytes) -> Decoded:
    """Read a message section by section, as Proton would keep only one part of a split body."""
    ids: list[Any] = []
    properties: dict[str, str] = {}
    parts: list[bytes | None] = []
    while encoded:
        try:
            data = proton.Data()
            encoded = encoded[data.decode(encoded) :]
            data.rewind()
            data.next()
            section: Any = data.get_object()
            kind, value = section.descriptor, section.value
        except Exception:  # Proton has many, and no message may block its queue
            parts.append(None)
            break
        if kind in _PROPERTIES and isinstance(value, list):
            ids = [_text(each) for each in value]
        elif kind in _APPLICATION_PROPERTIES and isinstance(value, dict):
            properties = {str(name): _text(each) for name, each in value.items()}
        elif kind in _BODY:
            parts.append(_bytes(value))
    message_id, _, _, _, _, correlation_id, *_ = ids + [""] * 6
    readable = [part for part in parts if part is not None]
    body = b"".join(readable) if parts and len(readable) == len(parts) else None
    return Decoded(message_id, correlation_id, properties, body)


def _bytes(value: object) -> bytes | None:
    if isinstance(value, str):
        return value.encode()
    return bytes(value) if isinstance(value, bytes | memoryview) else None


def _text(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return bytes(value).decode(errors="replace")
    return "" if value is None else str(value)
