"""The errors that the client raises."""


class ClientError(Exception):
    """The base of the client's errors."""


class InvalidInput(ClientError, ValueError):
    """Values or a file that make no valid document. Nothing was sent."""


class Refused(ClientError):
    """The office turned a request away, as for a wrong token. `status` is the HTTP status."""

    def __init__(self, status: int, text: str) -> None:
        super().__init__(text)
        self.status = status


class NoAnswer(ClientError):
    """No answer came in time. A document may have arrived, and the same call is safe to repeat."""
