"""The report of a violation, with the command that plays the same market again."""


def describe(violation, rulebook, seed, months, without=()):
    options = f"--rulebook {rulebook} --seed {seed} --months {months}"
    options += "".join(f" --without {move}" for move in without)
    return "\n".join(
        [
            f"{rulebook}, seed {seed}, {violation.time}, {violation.check}: {violation.text}",
            *(f"    {line}" for line in violation.recent),
            f"    To play it again: python -m tests.simulation {options} --keep DIR",
        ]
    )
