"""The operator's commands on open data."""

from gateway.engine.command import Command


class SetDataRecipient(Command):
    """Start or stop sending the Transparency Platform's documents to a party."""

    eic: str
    receives: bool = True
