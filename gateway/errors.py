"""Errors as users and logs see them."""

import traceback


class Refusal(Exception):
    """A request that cannot be met. The text names the cause and, where there is one, the fix."""


class SessionsNotKept(Refusal):
    """A pooler stands before PostgreSQL, and passes connections around with their locks."""


def without_values(error: BaseException) -> str:
    """An exception's type and traceback. Its text is left out, as it may quote a bid."""
    return f"{type(error).__name__}\n{''.join(traceback.format_tb(error.__traceback__))}"
