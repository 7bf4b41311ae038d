"""Energy Identification Codes."""

import re
from functools import lru_cache


@lru_cache(maxsize=4096)
def fault(code: str) -> str | None:
    """What is wrong with an EIC, if anything."""
    from stdnum.eu import eic

    if not re.fullmatch(r"[0-9A-Z-]{16}", code):
        return f"{code!r} is not an EIC, which has 16 capital letters, digits and hyphens"
    if not eic.is_valid(code):
        expected = eic.calc_check_digit(code[:15])
        hint = "" if expected == "-" else f" (the first 15 give {expected})"
        return f"{code} has a wrong check character{hint}; look for a typing error"
    return None


def validate(code: str) -> str:
    if problem := fault(code):
        raise ValueError(problem)
    return code
