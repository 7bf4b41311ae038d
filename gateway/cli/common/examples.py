"""The examples at the end of each help text."""

import typer

_BEFORE_EACH = "\n  gateway "


def examples(*calls: str) -> str:
    """Make a help text's epilog from calls such as "party list"."""
    # The `\b` keeps the lines from being wrapped as a paragraph.
    return "\b\nExamples:" + "".join(_BEFORE_EACH + call for call in calls)


def first_examples_of(group: typer.Typer) -> str:
    """Make a group's epilog from the first example of each of its commands."""
    commands = list(group.registered_commands)
    for part in group.registered_groups:
        if part.typer_instance:
            commands += part.typer_instance.registered_commands
    calls = [str(command.epilog).split(_BEFORE_EACH)[1] for command in commands]
    return examples(*calls)
