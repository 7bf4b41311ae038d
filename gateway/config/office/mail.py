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
    """The refresh token grant if a refresh token is set, and else the client credentials grant."""

    token_url: Annotated[str, AfterValidator(_token_url)]
    """The address from which the office gets its tokens. The client secret is sent there, so it
    must be an `https:` address, or one on `http://127.0.0.1`.
    """

    client_id: str
    """The id under which the mail provider knows the office."""

    scope: str | None = None
    """The scope to ask for, if the provider wants one."""

    refresh_token_env: str | None = None
    """The name of the environment variable that holds a refresh token, as Gmail needs one. Set
    either this or `refresh_token_file`.
    """

    refresh_token_file: str | None = None
    """A file that holds a refresh token. The office never writes to it. If the provider replaces
    the token, the office keeps the new one in its database, encrypted with the one that you gave.
    """

    @property
    def has_refresh_token(self) -> bool:
        return bool(self.refresh_token_env or self.refresh_token_file)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.refresh_token_env and self.refresh_token_file:
            raise ValueError("set refresh_token_env or refresh_token_file, not both")
        return self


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
    secret. Each connection gets a new token. It needs `user`. With a refresh token, the password
    may be left out if the provider has given the office no client secret.
    """

    timeout_seconds: int = Field(default=20, ge=1)
    """How long the office waits for the mail server to answer."""

    @model_validator(mode="after")
    def _login_is_whole(self) -> Self:
        has_refresh_token = self.oauth2 and self.oauth2.has_refresh_token
        has_secret = bool(self.password_env or self.password_file or has_refresh_token)
        if (self.user is None) == has_secret or (self.oauth2 and not self.user):
            raise ValueError("set user and password_env together, or user and password_file")
        return self


class Imap(MailServer):
    user: str
    """The user name for the login. It needs `password_env` or `password_file`."""

    folder: str = "INBOX"
    """The folder of the mailbox that the office reads. It reads all mail there, seen or not."""

    move_to: str | None = None
    """A folder of the mailbox, such as `"Taken"`, into which the office moves all mail that it has
    stored. The office creates the folder. Without this key, the mail stays where it is.
    """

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

    gate_grace_seconds: int = Field(default=0, ge=0, le=120)
    """How long after a gate the office waits before it reads the mailbox for the last time. Set a
    few seconds if your server shows a mail only some time after it has received it. The gate itself
    does not move: a mail that was received after it is late.
    """

    @model_validator(mode="after")
    def _moves_elsewhere(self) -> Self:
        if self.move_to and self.move_to.lower() == self.folder.lower():
            raise ValueError("move_to must be another folder than the one that is read")
        return self


class Smtp(MailServer):
    sender: Annotated[str, AfterValidator(mail_address)]
    """The From address of the office's mail."""

    max_connections: int = Field(default=3, ge=1)
    """How many mails the office sends at one time. Exchange Online allows three. If the server says
    that they are too many, the office uses fewer for a minute. Each node counts for itself.
    """

    data_timeout_seconds: int = Field(default=600, ge=1)
    """How long the office waits for the server to confirm a mail that it has been sent. A server
    may check the mail for minutes. If the office gives up too early, the party gets the mail twice.
    """


class SmimeKey(WithPassword):
    certificate: str
    """The file with the certificate, such as `"secrets/office.crt"`. In PEM format it may also
    hold the certificates of the issuing CAs, which are then sent with each signature.
    """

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
    """How outgoing mail is signed: with RSA-PSS, or with RSA PKCS #1. Both use SHA-256.
    `gateway party mail` sets other algorithms for a single party.
    """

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
