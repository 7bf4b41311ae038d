"""The pages in docs/reference/, which are generated from the code."""

import re
import tomllib
from typing import Annotated, Literal

import pytest
import typer
from pydantic import BaseModel, Field

from tests.support import oracle
from tools.reference import commands, keys
from tools.reference.markdown import Page
from tools.reference.pages import FOLDER, all_pages


@pytest.fixture(scope="module")
def pages():
    return all_pages()


def test_the_pages_are_up_to_date(pages):
    stale = [name for name, page in pages.items() if (FOLDER / name).read_text() != page.text()]
    assert not stale, "docs/reference/ is stale. Run `make reference`, and commit the result."


def test_every_command_option_and_key_has_a_description(pages):
    undescribed = [subject for page in pages.values() for subject in page.undescribed]
    assert not undescribed, (
        f"These lack a description: {'; '.join(undescribed)}. Give a command a docstring, an "
        "option a `help`, and a key a string under its field. Then run `make reference`."
    )


def dotted_keys(table, prefix=""):
    for key, value in table.items():
        yield prefix + key
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, dict):
                yield from dotted_keys(item, f"{prefix}{key}.")


@pytest.mark.parametrize(
    ("files", "page"), [("office.toml", "office-toml.md"), ("rulebooks/*.toml", "rulebook-keys.md")]
)
def test_every_key_of_the_shipped_files_has_a_heading(pages, files, page):
    headings = set(re.findall(r"(?m)^#+ `\[*([\w.]+)\]*`$", pages[page].text()))
    paths = list((oracle.ROOT / "config").glob(files))
    assert paths
    for path in paths:
        for key in dotted_keys(tomllib.loads(path.read_text())):
            described_once = key.rpartition(".")[2]  # such as `article`
            assert key in headings or described_once in headings, (path.name, key)


class Server(BaseModel):
    port: int = Field(default=22, ge=1, le=65535)
    """The port."""

    tls: Literal["on", "off"]


class Settings(BaseModel):
    server: tuple[Server, ...] = ()


def test_a_key_is_shown_with_its_values_and_default_or_is_named_as_undescribed():
    page = Page()
    keys.describe_file(page, Settings)
    assert page.undescribed == ["the table server", "the key server.tls"]
    assert "## `[[server]]`\n\nThis table is optional, and may be repeated." in page.text()
    assert "*A whole number from 1 up to 65535. Default: `22`.*\n\nThe port." in page.text()
    assert '### `server.tls`\n\n*`"on"` or `"off"`. Required.*' in page.text()


def test_an_option_is_shown_with_its_default_or_is_named_as_undescribed():
    app = typer.Typer(add_completion=False)

    @app.command()
    def bid(auction: str, mw: Annotated[int, typer.Option(metavar="MW", help="How much.")] = 5):
        """Place a bid."""

    @app.command()
    def close():
        pass

    page = Page()
    commands.describe_app(page, app)
    assert page.undescribed == ["`AUCTION` of `gateway bid`", "the command `gateway close`"]
    assert "gateway bid AUCTION [OPTIONS]" in page.text()
    assert "| `--mw MW` | How much. Default: `5`. |" in page.text()
