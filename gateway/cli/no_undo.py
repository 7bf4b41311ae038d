"""The commands that cannot be undone. Each says so at the end of its help text."""

import inspect

import typer

# What follows "This has no undo". The runbook's table has every command that changes the office.
_WHY = {
    "alert close": "but it changes nothing else",
    "auction answer": "because the party has the answer",
    "auction cancel": "but `gateway auction repeat` holds the auction again, with new bids",
    "auction repeat": "because the bids and the result of the first auction stay void",
    "database copy": "except by restoring a backup",
    "invoice prepay": "because an issued invoice stands",
    "invoice run": "because an issued invoice stands",
    "outbox resend": "because a delivered document cannot be recalled",
    "outbox retry": "because a delivered document cannot be recalled",
    "party confirm": "because the party has the confirmation",
    "run": "for a gate that it closes or a document that it delivers",
    "serve": "for a gate that it closes or a document that it delivers",
    "user reset": "because the old password, tokens and second factor are gone",
}
_IN_PART = {
    "invoice decide": "A decision with --credit has no undo, because an issued credit note stands.",
}


def say_so(group: typer.Typer, path: str = "") -> None:
    """Add the warning to the help texts of these commands, in a group and all below it."""
    for command in group.registered_commands:
        assert command.callback is not None, "a command is made from its function"
        name = f"{path} {command.name or command.callback.__name__}".strip()
        warning = f"This has no undo, {_WHY[name]}." if name in _WHY else _IN_PART.get(name)
        if warning:
            command.help = f"{inspect.getdoc(command.callback)}\n\n{warning}"
    for part in group.registered_groups:
        if part.typer_instance:
            word = part.name if isinstance(part.name, str) else ""
            say_so(part.typer_instance, f"{path} {word}".strip())
