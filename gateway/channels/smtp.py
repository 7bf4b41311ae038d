"""Mail out: the conversation with the office's SMTP server. Every failure is an OSError."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress

import aiosmtplib

from gateway.arrival import RefusedForGood
from gateway.channels import login, smtp_replies
from gateway.config.office import Config, Smtp

_QUIT_SECONDS = 2
_COMMAND_OF: dict[type, smtp_replies.Command] = {
    aiosmtplib.SMTPSenderRefused: "MAIL",
    aiosmtplib.SMTPRecipientRefused: "RCPT",
    aiosmtplib.SMTPDataError: "DATA",
}

_Conversation = Callable[[aiosmtplib.SMTP], Awaitable[None]]


class TooManyConnections(OSError):
    """The server has not taken the mail, as the office has too many connections to it."""


class ServerStalls(OSError):
    """The server has run into the timeout before it was told of any mail."""


def send(config: Config, settings: Smtp, secret: str, to: str, mail: bytes) -> None:
    """Return once the server has taken the mail. RefusedForGood blames `to` or the mail."""

    async def hand_over(client: aiosmtplib.SMTP) -> None:
        size = [f"SIZE={len(mail)}"] if client.supports_extension("size") else []
        await client.mail(settings.sender, options=size)
        await client.rcpt(to)
        # The server may well deliver a mail that we give up on here (RFC 5321, 4.5.3.2.6).
        await client.data(
            mail, timeout=max(settings.data_timeout_seconds, settings.timeout_seconds)
        )

    _converse(config, settings, secret, hand_over)


def refused_recipients(
    config: Config, settings: Smtp, secret: str, recipients: Sequence[str]
) -> list[str]:
    """Begin a mail to each recipient, and send none. Return a line for each that is refused."""
    refusals = []

    async def ask(client: aiosmtplib.SMTP) -> None:
        await client.mail(settings.sender)
        for recipient in recipients:
            try:
                await client.rcpt(recipient)
            except aiosmtplib.SMTPRecipientRefused as refusal:
                refusals.append(f"{recipient}: {_text(refusal, secret)}")
            await client.rset()
            await client.mail(settings.sender)

    _converse(config, settings, secret, ask)
    return refusals


def _converse(config: Config, settings: Smtp, secret: str, conversation: _Conversation) -> None:
    try:
        asyncio.run(_in_session(config, settings, secret, conversation))
    except aiosmtplib.SMTPResponseException as refusal:
        command, text = _COMMAND_OF.get(type(refusal)), _text(refusal, secret)
        if smtp_replies.is_too_many_connections(refusal.code, refusal.message):
            raise TooManyConnections(text) from None
        if command and smtp_replies.blames_recipient_or_mail(
            command, refusal.code, refusal.message
        ):
            raise RefusedForGood(text) from None
        raise OSError(text) from None
    except aiosmtplib.SMTPException as error:
        raise OSError(login.without(str(error), secret)) from None
    except UnicodeError as error:  # its text may quote the password
        raise OSError(f"{type(error).__name__}; check user and password") from None


def _text(refusal: aiosmtplib.SMTPResponseException, secret: str) -> str:
    text = login.without(f"{refusal.code} {' '.join(refusal.message.split())}", secret)
    is_login = isinstance(refusal, aiosmtplib.SMTPAuthenticationError)
    return f"the login is refused: {text}" if is_login else text


async def _in_session(
    config: Config, settings: Smtp, secret: str, conversation: _Conversation
) -> None:
    client = aiosmtplib.SMTP(
        hostname=settings.host,
        port=settings.port,
        use_tls=settings.tls == "implicit",
        start_tls=settings.tls == "starttls",  # True demands it; None would fall back to clear text
        tls_context=None if settings.tls == "none" else login.tls_context(config, settings),
        timeout=settings.timeout_seconds,
    )
    try:
        await _log_in(client, settings, secret)
        await conversation(client)
    finally:
        if client.is_connected:
            with suppress(aiosmtplib.SMTPException, OSError):  # this changes nothing about the mail
                await client.quit(timeout=_QUIT_SECONDS)
        client.close()


async def _log_in(client: aiosmtplib.SMTP, settings: Smtp, secret: str) -> None:
    try:
        await client.connect()
        try:
            await client.ehlo()
        except aiosmtplib.SMTPHeloError as refusal:
            if refusal.code < 500 or not client.is_connected:
                raise
            await client.helo()
        if settings.user and settings.oauth2:
            await client.auth_xoauth2(settings.user, secret)
        elif settings.user:
            await client.login(settings.user, secret)
    except aiosmtplib.SMTPTimeoutError as error:
        raise ServerStalls(str(error)) from None
