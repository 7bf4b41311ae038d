"""Mail messages into arrivals, and outgoing documents into mail messages."""

import gzip
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from email import message_from_bytes, policy
from email.message import EmailMessage, Message, MIMEPart
from email.utils import format_datetime, getaddresses
from hashlib import sha256

from gateway import archives
from gateway.arrival import Arrival, Bounce
from gateway.channels import cms, smime
from gateway.text import printable

_OUR_ID = re.compile(rb"<([0-9a-f]{32})(?:\.\d+)?@")
_XML_START = re.compile(rb"(\xef\xbb\xbf)?\s*<\?xml")
_PERMANENT = re.compile(rb"(?<![\w.+/-])(5[0-5]\d[ -]|5\.\d\.\d)")
_MOST_FILES_OF_STRANGERS = 10
_STRANGER = "It is signed with a certificate that is registered for no party."


def arrivals(
    raw: bytes,
    dated: datetime | None,
    received_at: datetime,
    max_bytes: int,
    keys: smime.Keys,
    *,
    cut: bool = False,
) -> list[Arrival]:
    """One for each document. A mail that yields none, or was `cut` short, is kept and ignored.

    `dated` is the time that the server gives for the mail, and `received_at` the one that counts.
    """
    # Keyed by content and time, a mail is known again after the server renumbers its folder.
    source = f"mail:{sha256(raw).hexdigest()}:{dated.isoformat() if dated else 'undated'}"
    whole = Arrival(
        channel="mail",
        origin="",
        name="mail.eml",
        content=raw,
        received_at=received_at,
        envelope=raw,
    )
    files: list[archives.File] = []
    passed_over: list[str] = []
    try:
        mail = message_from_bytes(raw, policy=policy.default)
        senders = getaddresses([str(header) for header in mail.get_all("From", [])])
        whole = replace(whole, origin=senders[0][1] if len(senders) == 1 else "")
        if cut:
            whole = replace(
                whole, ignored="The mail is too large to fetch; it stays in the mailbox."
            )
        elif (bounce := _bounce(mail, raw, whole.origin)) or _is_automatic(mail):
            whole = replace(whole, ignored="It is a bounce or an automatic reply.", bounce=bounce)
        else:
            opened = smime.unwrap(raw, keys, received_at)
            whole = replace(
                whole, signer=opened.signer, unproven=_STRANGER if opened.stranger else None
            )
            files = [archives.File(*each) for each in _attachments(opened.content)]
            if opened.signer or whole.origin.lower() in keys.unsigned:
                files = _unpacked(files, max_bytes)
                if _may_be_from_ticket_system(mail):
                    passed_over = [each.name for each in files if not _is_xml_or_archive(each)]
                    files = [each for each in files if _is_xml_or_archive(each)]
            else:  # the whole mail is kept as well
                files = files[:_MOST_FILES_OF_STRANGERS]
            whole = replace(whole, ignored=None if files else "The mail has no attachment.")
    except cms.Broken as broken:
        whole = replace(whole, ignored=str(broken))
    except Exception:  # the parsers raise many types on broken mail, and none may block the mailbox
        whole, files = replace(whole, ignored="The mail cannot be read."), []
    found = [
        replace(whole, name=name, content=content, fault=fault, source=f"{source}:{number}")
        for number, (name, content, fault) in enumerate(files or [archives.File(whole.name, raw)])
    ]
    if passed_over:
        note = (
            "Of a reply or a bulk mail only XML and archives are taken, "
            f"and not {printable(', '.join(passed_over))[:200]}."
        )
        if not files:
            return [replace(found[0], ignored=note)]
        found.append(replace(whole, ignored=note, source=f"{source}:rest"))
    return found


def _unpacked(attached: list[archives.File], max_bytes: int) -> list[archives.File]:
    files: list[archives.File] = []
    room = 5 * max_bytes
    for name, content, _ in attached:
        unpacked = archives.unpack(name, content, max_bytes, max(room, 0))
        files, room = files + unpacked, room - sum(len(each.content) for each in unpacked)
        if len(files) > archives.MOST_ENTRIES:
            fault = f"The mail has more than {archives.MOST_ENTRIES} files. Send several mails."
            return [archives.File("mail.eml", b"", fault)]
    return files


def _may_be_from_ticket_system(mail: Message) -> bool:
    """In such a mail only XML counts, or our answer to its other files would start a loop."""
    thread = f"{mail.get('In-Reply-To')} {mail.get('References')}".encode(errors="replace")
    precedence = str(mail.get("Precedence", "")).strip().lower()
    return bool(_OUR_ID.search(thread)) or precedence in ("bulk", "junk")


def _is_xml_or_archive(file: archives.File) -> bool:
    named_so = file.name.lower().endswith((".xml", ".gz", ".zip"))
    return named_so or bool(_XML_START.match(file.content))


def _is_automatic(mail: Message) -> bool:
    """`auto-generated` does not count: trading systems put it on real submissions."""
    return (
        mail.get_content_type() == "multipart/report"
        or str(mail.get("Auto-Submitted", "")).strip().lower().startswith("auto-replied")
        or str(mail.get("Precedence", "")).strip().lower() == "auto_reply"
        or str(mail.get("Return-Path", "")).strip() == "<>"
        or any(name in mail for name in ("X-Autoreply", "X-Autorespond", "X-Failed-Recipients"))
        or "mailer-daemon@" in str(mail.get("From", "")).lower()
    )


def _bounce(mail: Message, raw: bytes, sender: str) -> Bounce | None:
    """A report of a delay, a read receipt and an absence notice are none."""
    reports = [part for part in mail.walk() if part.get("Action")]
    failed = [part for part in reports if str(part["Action"]).strip().lower() == "failed"]
    from_daemon = sender.lower().startswith("mailer-daemon@") and _PERMANENT.search(raw)
    plain = not reports and ("X-Failed-Recipients" in mail or from_daemon)
    digests = tuple(dict.fromkeys(each.decode() for each in _OUR_ID.findall(raw)))
    if not (digests and (plain or (failed and mail.get_content_type() == "multipart/report"))):
        return None
    cause = failed and (failed[0].get("Diagnostic-Code") or failed[0].get("Status"))
    return Bounce(digests[:20], " ".join(str(cause or "no cause given").split())[:200])


def _attachments(mail: Message) -> list[tuple[str, bytes]]:
    """The bytes outrank the type. A logo, a card and the mail's own text are no documents."""
    files = []
    for part in mail.walk():
        kind, name, content = (
            part.get_content_type(),
            part.get_filename(),
            part.get_payload(decode=True),
        )
        if not isinstance(content, bytes):
            continue
        decoration = kind.startswith("image/") or kind.endswith(("-signature", "vcard"))
        attached = name or part.get_content_disposition() == "attachment"
        is_xml = kind.endswith("/xml") or (
            kind != "text/html" and "svg" not in kind and _XML_START.match(content)
        )
        if is_xml or (not decoration and (attached or kind.startswith("application/"))):
            files.append((name or "attachment.xml", content))
    return files


def compose(
    sender: str,
    recipient: str,
    files: Mapping[str, bytes],
    created: datetime,
    protect: Callable[[bytes], bytes],
    resends: int,
    *,
    compress: bool = False,
    content_type: str | None = None,
) -> bytes:
    """A retry has the same Message-ID, so a receiver can tell it; an operator's resend has not.

    The first file is the document, and any other a copy for people. `compress` and `content_type`
    are for the document alone.
    """
    (subject, document), *copies = files.items()
    digest = sha256(document).hexdigest()[:32]
    if compress:
        subject, document = f"{subject}.gz", gzip.compress(document, mtime=0)
    head = EmailMessage(policy=policy.SMTP.clone(max_line_length=200))
    head["From"], head["To"], head["Subject"] = sender, recipient, subject
    head["Date"] = format_datetime(created)
    head["Message-ID"] = f"<{digest}{f'.{resends}' if resends else ''}@{sender.rpartition('@')[2]}>"
    head["Auto-Submitted"], head["X-Auto-Response-Suppress"] = "auto-generated", "OOF, AutoReply"
    head["MIME-Version"] = "1.0"
    body = MIMEPart(policy=head.policy)
    body.set_content("A document from the auction office is attached.\n")
    body.make_mixed(boundary=f"=_{digest}")
    body.attach(_attachment(subject, document, content_type))
    for name, content in copies:
        body.attach(_attachment(name, content, None))
    return head.as_bytes().removesuffix(b"\r\n") + protect(body.as_bytes())


def _attachment(name: str, content: bytes, content_type: str | None) -> MIMEPart:
    ending = name.rpartition(".")[2]
    content_type = content_type or f"application/{'gzip' if ending == 'gz' else ending}"
    with_short_lines = MIMEPart(policy=policy.SMTP)
    with_short_lines.set_content(content, *content_type.split("/"))
    with_short_lines.add_header("Content-Disposition", "attachment", filename=name)
    return with_short_lines
