"""How each party wants its mail, where that differs from the office's usual way."""

from dataclasses import dataclass

from sqlalchemy import Boolean, ForeignKey, Text

from gateway.store.rows import Rows, key, optional, required


@dataclass(frozen=True)
class MailProfile:
    """What is None follows the office's settings."""

    party: str
    signature: str | None = None
    digest: str | None = None
    key_transport: str | None = None
    cipher: str | None = None
    gzip: bool = False
    content_type: str | None = None


MAIL_PROFILES = Rows(
    "mail_profiles",
    MailProfile,
    key("party", Text, ForeignKey("parties.eic")),
    optional("signature", Text),
    optional("digest", Text),
    optional("key_transport", Text),
    optional("cipher", Text),
    required("gzip", Boolean),
    optional("content_type", Text),
)
