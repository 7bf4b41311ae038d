"""Testing a file without an office, as `gateway check` does."""

from dataclasses import dataclass

from gateway import archives
from gateway.arrival import MAX_BYTES
from gateway.documents.dialects import in_words_of
from gateway.documents.form import Examined, all_faults
from gateway.documents.mapping import Format, format_of
from gateway.documents.read import Reading, read
from gateway.market.findings import Code, Finding


@dataclass(frozen=True)
class Checked:
    name: str
    reading: Reading
    form: Format | None
    faults: list[Finding]
    series: list[Examined]


def check(name: str, content: bytes, max_bytes: int = MAX_BYTES) -> list[Checked]:
    """One result for the file, or for each file in it if it is an archive."""
    results = []
    for file in archives.unpack(name, content, max_bytes):
        if file.fault:
            reading = Reading(None, None, [Finding(Code.UNREADABLE, file.fault)])
        else:
            reading = read(file.content)
        document = reading.document
        form = format_of(document.kind, document.version) if document else None
        faults, series = all_faults(reading)
        faults = [in_words_of(form, fault) for fault in faults]
        results.append(Checked(file.name, reading, form, faults, series))
    return results
