"""The one exception that reaches users as a plain message."""


class Refusal(Exception):
    """A request that cannot be met. The text names the cause and, where there is one, the fix."""
