"""The tables of `office.toml` on mail servers and S/MIME."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from gateway.config.office.values import Host, Port, WithPassword, mail_address
from gateway.market.rulebook import Section


def _token_url(text: str) -> str:
    if not re.fullmatch(
        r"(https://[\w.-]+|http://127\.0\.0\.1)(:\d{1,5})?(/[!-~]*)?", text, re.ASCII
    ):
        raise ValueError("it must be an https address, since the secret is sent there")
    return text


class OAuth2(Section):
    """The client credentials grant."""

    token_url: Annotated[str, AfterValidator(_token_url)]
    """The address from which the office gets its tokens. The client secret is sent there, so it
    must be an `https:` address, or one on `http://127.0.0.1`.
    """

    client_id: str
    """The id under which the mail provider knows the office."""

    scope: str | None = None
    """The scope to ask for, if the provider wants one."""


class MailServer(WithPassword):
    host: Host
    """The mail server's name or IP address, such as `"mail.example.com"`."""

    port: Port
    """The mail server's port."""

    tls: Literal["implicit", "starttls", "none"] = "implicit"
    """How the connection is encrypted. With TLS, the server's certificate is always verified.

    - `implicit`: TLS from the start.
    - `starttls`: the connection starts plain and changes to TLS.
    - `none`: no encryption.
    """

    ca_file: str | None = None
    """A file with the certificates to trust for this server. Without it, the system's certificates
    are trusted.
    """

    user: str | None = None
    """The user name for the login. It goes together with `password_env` or `password_file`. Without
    it, the office does not log in.
    """

    oauth2: OAuth2 | None = None
    """With this table the office logs in with an OAuth 2 token, and the password is the client
    secret. Each connection gets a new token by the client credentials grant. It needs `user`.
    """

    timeout_seconds: int = Field(default=20, ge=1)
    """How long the office waits for the mail server to answer."""

    @model_validator(mode="after")
    def _login_is_whole(self) -> Self:
        if (self.user is None) == bool(self.password_env or self.password_file) or (
            self.oauth2 and not self.user
        ):
            raise ValueError("set user and password_env together, or user and password_file")
        return self


class Imap(MailServer):
    user: str
    """The user name for the login. It needs `password_env` or `password_file`."""

    folder: str = "INBOX"
    """The folder of the mailbox that the office reads. It reads all mail there, seen or not."""

    idle: bool = True
    """Whether the office uses IMAP IDLE, by which the server tells it of new mail at once. It polls
    in either case.
    """

    poll_seconds: int = Field(default=10, ge=1)
    """How often the office looks for new mail."""

    gate_wait_seconds: int = Field(default=600, ge=0)
    """How long a gate waits if the mailbox cannot be reached. Later documents and commands wait
    with it. Mail that turns up after the gate has stopped waiting is rejected as late, with an
    alert.
    """


class Smtp(MailServer):
    sender: Annotated[str, AfterValidator(mail_address)]
    """The From address of the office's mail."""


class SmimeKey(WithPassword):
    certificate: str
    """The file with the certificate, such as `"secrets/office.crt"`."""

    key: str
    """The file with the certificate's private key. If the key is encrypted, also set `password_env`
    or `password_file`.
    """


class Smime(Section):
    """How mail is signed and encrypted."""

    keys: tuple[SmimeKey, ...] = ()
    """The office's own certificates and keys. The first valid one signs outgoing mail, and all of
    them decrypt incoming mail. Without a key, the office does not sign.
    """

    signature: Literal["rsa-pss", "rsa-pkcs1"] = "rsa-pss"
    """How outgoing mail is signed: with RSA-PSS, or with RSA PKCS #1. Both use SHA-256."""

    key_transport: Literal["rsa-oaep", "rsa-pkcs1"] = "rsa-oaep"
    """How the key of an encrypted mail is wrapped for its recipient: with RSA-OAEP, or with RSA
    PKCS #1.
    """

    cipher: Literal["aes-cbc", "aes-gcm"] = "aes-cbc"
    """How outgoing mail is encrypted: with AES-256 in CBC mode, or in GCM mode."""

    warn_days: int = Field(default=30, ge=1, le=3650)
    """An alert comes this many days before a party or the office would be left without a valid
    certificate.
    """
