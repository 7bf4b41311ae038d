"""The table of `office.toml` on the office's ECP endpoint."""

from typing import Literal, Self

from pydantic import Field, model_validator

from gateway.config.office.values import Host, Port, WithPassword

MESSAGE_TYPE = r"[A-Za-z0-9][A-Za-z0-9_-]{0,254}"


class Ecp(WithPassword):
    host: Host
    """The name or IP address of the endpoint's AMQP broker."""

    port: Port
    """The broker's port."""

    tls: Literal["implicit", "none"] = "implicit"
    """Whether the connection is encrypted. With TLS, the broker's certificate is verified."""

    ca_file: str | None = None
    """A file with the certificates to trust for this broker. Without it, the system's certificates
    are trusted.
    """

    client_certificate: str | None = None
    """A PEM file with a certificate and its unencrypted key, if the broker asks for one."""

    user: str | None = None
    """The user name for the login. It goes together with `password_env` or `password_file`."""

    message_type: str = Field(pattern=f"^{MESSAGE_TYPE}$")
    """The ECP message type of the office's documents. `gateway party ecp` sets others for a single
    party.
    """

    application: str = Field(default="Tieline", pattern="^[A-Za-z0-9]+$")
    """The name that the office gives as `senderApplication`."""

    inbox: str = Field(default="ecp.endpoint.inbox", min_length=1)
    """The queue from which the office takes documents. It takes every message there."""

    outbox: str = Field(default="ecp.endpoint.outbox", min_length=1)
    """The queue into which the office puts its documents."""

    replies: str = Field(default="ecp.endpoint.outbox.reply", min_length=1)
    """The queue in which the endpoint says whether it has accepted a document."""

    events: str = "ecp.endpoint.send.event"
    """The queue in which the endpoint reports what has become of a document. Set `""` if your
    endpoint reports no events. A document then counts as confirmed once the endpoint accepts it.
    """

    confirm_minutes: int = Field(default=15, ge=1, le=10_000)
    """How long a document may stay unconfirmed before an alert names it."""

    timeout_seconds: int = Field(default=20, ge=1)
    """How long the office waits for the broker to answer, or to give a sign of life."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if bool(self.user) != bool(self.password_env or self.password_file):
            raise ValueError("set user and password_env together, or user and password_file")
        if self.tls == "none" and self.client_certificate:
            raise ValueError("client_certificate needs TLS")
        if self.message_type == "none":
            raise ValueError("message_type must be a type that the endpoint knows, and not none")
        if len({self.inbox, self.outbox, self.replies, self.events}) < 4:
            raise ValueError("inbox, outbox, replies and events must be four different queues")
        return self
