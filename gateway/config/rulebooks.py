"""Finding and loading rulebook files."""

from functools import lru_cache
from pathlib import Path

from gateway import resources
from gateway.config import toml
from gateway.errors import Refusal
from gateway.files import read_text
from gateway.market.rulebook import Rulebook


def shipped() -> dict[str, Path]:
    return {path.stem: path for path in sorted((resources.CONFIG / "rulebooks").glob("*.toml"))}


def locate(name: str) -> Path:
    """A shipped rulebook by its name, or any rulebook by a path that ends in `.toml`."""
    if name.lower().endswith(".toml"):
        return Path(name)
    if name not in shipped():
        raise Refusal(
            f"There is no rulebook {name!r}. Use "
            f"{', '.join(shipped())} or the path of a .toml file."
        )
    return shipped()[name]


def load(path: Path) -> tuple[Rulebook, str]:
    """The rules, and the text that the journal keeps of them."""
    text = read_text(path)
    return _parsed(text, path), text


@lru_cache(maxsize=64)
def _parsed(text: str, path: Path) -> Rulebook:
    return toml.parse(Rulebook, text, path)


@lru_cache(maxsize=512)  # each step asks for all of an office's rulebooks, so all must fit
def from_text(text: str) -> Rulebook:
    return toml.parse(Rulebook, text, "The stored rulebook")
