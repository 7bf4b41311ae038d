"""Text from outside."""


def printable(text: str) -> str:
    """Without control characters or undecodable bytes, so it is safe to store and to show."""
    return "".join(char if char.isprintable() else "\ufffd" for char in text)
