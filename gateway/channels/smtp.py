"""Mail out."""

import asyncio
import ssl
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path

import aiosmtplib

from gateway.channels import mime
from gateway.config.office import Smtp


def send(
    settings: Smtp, ca_file: Path | None, to: str, files: Mapping[str, bytes], created: datetime
) -> None:
    """Returns once the server has taken the mail. OSError says why it has not."""
    secured = settings.tls != "none"
    sending = aiosmtplib.send(
        mime.compose(settings.sender, to, files, created),
        sender=settings.sender,
        recipients=[to],
        hostname=settings.host,
        port=settings.port,
        username=settings.user,
        password=settings.password() if settings.user else None,
        use_tls=settings.tls == "implicit",
        start_tls=settings.tls == "starttls",  # True demands it; None would fall back to clear text
        tls_context=ssl.create_default_context(cafile=ca_file) if secured else None,
        timeout=settings.timeout_seconds,
    )
    try:
        asyncio.run(sending)
    except aiosmtplib.SMTPException as error:
        raise OSError(str(error)) from None
    except UnicodeError as error:  # its text may quote the password
        raise OSError(f"{type(error).__name__}; check user and password") from None
