"""Mail out."""

import asyncio
from contextlib import suppress

import aiosmtplib

from gateway.arrival import RefusedForGood
from gateway.channels import login
from gateway.config.office import Config, Smtp


def send(config: Config, settings: Smtp, to: str | None, mail: bytes = b"") -> None:
    """Returns once the server has taken the mail, or without `to` once it has let us in."""
    secret = login.secret(config, settings)
    try:
        asyncio.run(_talk(config, settings, secret, to, mail))
    except (aiosmtplib.SMTPRecipientsRefused, aiosmtplib.SMTPDataError) as error:
        # A refused login or sender is the office's own fault, and parks nobody's documents.
        refusal = (
            error.recipients[0] if isinstance(error, aiosmtplib.SMTPRecipientsRefused) else error
        )
        ours = refusal.code == 530 or (refusal is not error and "5.7." in refusal.message)
        failure = RefusedForGood if refusal.code >= 500 and not ours else OSError
        raise failure(f"{refusal.code} {refusal.message}") from None
    except aiosmtplib.SMTPException as error:
        raise OSError(login.without(str(error), secret)) from None
    except UnicodeError as error:  # its text may quote the password
        raise OSError(f"{type(error).__name__}; check user and password") from None


async def _talk(config: Config, settings: Smtp, secret: str, to: str | None, mail: bytes) -> None:
    client = aiosmtplib.SMTP(
        hostname=settings.host,
        port=settings.port,
        use_tls=settings.tls == "implicit",
        start_tls=settings.tls == "starttls",  # True demands it; None would fall back to clear text
        tls_context=None if settings.tls == "none" else login.tls_context(config, settings),
        timeout=settings.timeout_seconds,
    )
    try:
        await client.connect()
        if settings.user and settings.oauth2:
            await client.ehlo()
            await client.auth_xoauth2(settings.user, secret)
        elif settings.user:
            await client.login(settings.user, secret)
        await (client.sendmail(settings.sender, [to], mail) if to else client.mail(settings.sender))
        with suppress(aiosmtplib.SMTPException, OSError):  # the mail is taken, whatever follows
            await client.quit()
    finally:
        client.close()
