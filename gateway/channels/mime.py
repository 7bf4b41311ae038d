"""Mail messages into arrivals, and outgoing documents into mail messages."""

from collections.abc import Mapping
from datetime import datetime
from email import message_from_bytes, policy
from email.message import EmailMessage, Message
from email.utils import format_datetime, getaddresses
from hashlib import sha256

from gateway.arrival import Arrival, too_large


def arrivals(raw: bytes, received_at: datetime, max_bytes: int) -> list[Arrival]:
    """One for each attachment. A mail that yields none is still kept, as one that is ignored."""
    origin, files, ignored = "", [], None
    try:
        mail = message_from_bytes(raw, policy=policy.default)
        senders = getaddresses([str(header) for header in mail.get_all("From", [])])
        origin = senders[0][1] if len(senders) == 1 else ""
        if _is_automatic(mail):
            ignored = "It is a bounce or an automatic reply."
        elif not (files := _attachments(mail)):
            ignored = "The mail has no attachment."
    except Exception:  # the parser raises many types on broken mail, and none may block the mailbox
        ignored = "The mail cannot be read."
    # Keyed by content and time, a mail is known again after the server renumbers its folder.
    source = f"mail:{sha256(raw).hexdigest()}:{received_at.isoformat()}"
    return [
        Arrival(
            channel="mail",
            origin=origin,
            name=name,
            content=content,
            source=f"{source}:{number}",
            received_at=received_at,
            envelope=raw,
            fault=too_large(max_bytes) if len(content) > max_bytes else None,
            ignored=ignored,
        )
        for number, (name, content) in enumerate(files or [("mail.eml", raw)])
    ]


def _is_automatic(mail: Message) -> bool:
    """`auto-generated` does not count: trading systems put it on real submissions."""
    return (
        mail.get_content_type() == "multipart/report"
        or str(mail.get("Auto-Submitted", "")).strip().lower().startswith("auto-replied")
        or str(mail.get("Return-Path", "")).strip() == "<>"
    )


def _attachments(mail: Message) -> list[tuple[str, bytes]]:
    files = []
    for part in mail.walk():
        kind, name = part.get_content_type(), part.get_filename()
        decoration = kind.startswith("image/") or kind.endswith(("pkcs7-signature", "vcard"))
        if not decoration and (name or kind.endswith("/xml")):
            content = part.get_payload(decode=True)
            if isinstance(content, bytes):
                files.append((name or "attachment.xml", content))
    return files


def compose(sender: str, recipient: str, files: Mapping[str, bytes], created: datetime) -> bytes:
    """The same document always gives the same mail, so a receiver can tell a retry.

    The first file is the document, and any other a copy for people.
    """
    subject, document = next(iter(files.items()))
    digest = sha256(document).hexdigest()[:32]
    mail = EmailMessage(policy=policy.SMTP.clone(max_line_length=200))
    mail["From"], mail["To"], mail["Subject"] = sender, recipient, subject
    mail["Date"] = format_datetime(created)
    mail["Message-ID"] = f"<{digest}@{sender.rpartition('@')[2]}>"
    mail["Auto-Submitted"] = "auto-generated"
    mail.set_content("A document from the auction office is attached.\n")
    mail.make_mixed(boundary=f"=_{digest}")
    for name, content in files.items():
        with_short_lines = EmailMessage(policy=policy.SMTP)
        with_short_lines.set_content(content, "application", name.rpartition(".")[2])
        with_short_lines.add_header("Content-Disposition", "attachment", filename=name)
        mail.attach(with_short_lines)
    return mail.as_bytes()
