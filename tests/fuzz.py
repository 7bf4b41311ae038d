"""Fuzzes the readers of documents and sheets: `python -m tests.fuzz CORPUS_FOLDER`.

It needs `pip install atheris`, and is no part of `make test`. Only a refusal may end a reading.
"""

import random
import sys
from contextlib import suppress
from datetime import UTC, datetime

import atheris
from lxml import etree

with atheris.instrument_imports(include=["gateway"]):
    from gateway.config import rulebooks
    from gateway.documents import conversion
    from gateway.documents.sheets import drafting, entries, export, flat, known
    from gateway.errors import Refusal
    from tests.support.specimens import ODD_VALUES, mutated

KNOWN = known.Known(rulebooks.load(path)[0] for path in rulebooks.shipped().values())
NOW = datetime(2027, 1, 1, tzinfo=UTC)


def read(data):
    with suppress(Refusal):
        if conversion.is_sheet(data):
            document = drafting.Drafter(entries.read("file", data, {}, None), KNOWN).document(NOW)
        else:
            document, _ = conversion.sound("file", data)
        export.to_csv(*flat.table(document))
        conversion.to_xml("file", document, ("cim", "ess-2.3", "ess-4.1")[len(data) % 3], NOW)


def mutate(data, size, seed):
    """Half the time a whole element or cell, since most changes of bytes only break the syntax."""
    chance = random.Random(seed)
    if chance.random() < 0.5:
        return atheris.Mutate(data, size)
    with suppress(etree.XMLSyntaxError, IndexError, ValueError):
        return etree.tostring(mutated(etree.fromstring(data), chance))[:size]
    cells = data.split(b",")
    cells[chance.randrange(len(cells))] = chance.choice(ODD_VALUES).encode()
    return b",".join(cells)[:size]


if __name__ == "__main__":
    atheris.Setup(sys.argv, read, custom_mutator=mutate)
    atheris.Fuzz()
