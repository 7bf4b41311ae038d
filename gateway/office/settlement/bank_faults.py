"""The refusals that a bank's file causes."""

from gateway.errors import Refusal


class FaultyBankFile(Refusal):
    """A bank's file cannot be booked, and the fault is the file's and not the office's."""


class FileAheadOfTime(FaultyBankFile):
    """A bank's file has an entry on a later day. It can be booked once that day has come."""
