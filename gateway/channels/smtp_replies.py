"""Telling from an SMTP server's refusal whose fault it is.

A 5xx code only says that the same try will fail now. Servers also use it for the office's own
quota, login and sender, and those troubles end without any change to the document. So a refusal
counts against a recipient or a mail only where it says so: by its enhanced status code (RFC 3463),
by its words, or by a bare code that means nothing else at that command.
"""

import re
from typing import Literal

Command = Literal["MAIL", "RCPT", "DATA"]

_STATUS = re.compile(r"(?<![\d.])[45]\.(\d{1,3}\.\d{1,3})(?!\.?\d)")
_ADDRESSES = re.compile(r"\S+@\S+|https?://\S+")
_LOGIN_OR_SYNTAX = (500, 502, 503, 504, 530, 534, 535, 538)

# Enhanced status codes, without their first digit
_BAD_RECIPIENT = ("1.1", "1.2", "1.3", "1.4", "1.6", "1.10")
_BAD_SENDER = ("1.7", "1.8")
_MAILBOX_CLOSED_OR_FULL = ("2.1", "2.2")
_TOO_LARGE = ("2.3", "3.4")

_SAYS_SENDER = re.compile(r"sender|send.?as|from address|mail from")
_SAYS_TOO_LARGE = re.compile(r"too (large|big)|(message|mail) size|size (limit|exceed)")
_SAYS_OFFICE = re.compile(
    r"relay|rcpthosts|authenticat|\bauth\b|log.?in|starttls|not verified|not owned"
    r"|sending|submission|outbound|outgoing|throttl|\brate\b|rate.?limit|too many|try again"
    r"|daily|hourly|per (day|hour|minute)|limit (exceeded|reached)"
    r"|client host|\bhelo\b|\bip\b|b(lack|lock).?list|spamhaus|your (account|mailbox|quota)"
)
_SAYS_RECIPIENT = re.compile(
    r"(unknown|invalid|no such|bad) ?(user|recipient|mailbox)|(user|recipient) (unknown|not found)"
    r"|mailbox (is )?(full|unavailable|not found|disabled)"
)
_SAYS_MAIL = re.compile(r"virus|malware|spam|attachment|content|message (rejected|refused)")
_SAYS_CONNECTIONS = re.compile(r"concurrent|simultaneous|too many.*(connections|sessions|clients)")


def is_too_many_connections(code: int, text: str) -> bool:
    return code == 432 or _SAYS_CONNECTIONS.search(text.lower()) is not None


def blames_recipient_or_mail(command: Command, code: int, text: str) -> bool:
    """Whether this refusal will stay until someone changes the address or the document."""
    if code < 500 or code in _LOGIN_OR_SYNTAX:
        return False
    words = _ADDRESSES.sub(" ", text.lower())
    status = found[1] if (found := _STATUS.search(words)) else None
    if status in _TOO_LARGE or _SAYS_TOO_LARGE.search(words):
        return True
    if command == "MAIL" or status in _BAD_SENDER or _SAYS_SENDER.search(words):
        return False
    if status in _BAD_RECIPIENT or "invalidrecipients" in words:
        return True
    if _SAYS_OFFICE.search(words):
        return False
    if _SAYS_RECIPIENT.search(words) or (command == "DATA" and _SAYS_MAIL.search(words)):
        return True
    if command == "DATA" and "quota" in words:  # the server has taken the recipient, so it is ours
        return False
    if status is None:
        return command == "RCPT" or code == 552
    about_address = command == "RCPT" and status == "1.0"
    return about_address or status in _MAILBOX_CLOSED_OR_FULL or status.startswith("6.")
