"""A long document's series are written once for both TSOs."""

from dataclasses import replace

from gateway.documents.read import read
from gateway.documents.write import write
from tests.support.files import A, schedule, series


def test_long_documents_that_share_some_series_each_keep_their_own():
    first = read(schedule(A, *(series(f"S{n}", "CAI", n) for n in range(150))).encode()).document
    other = replace(first, series=(*first.series[:-1], replace(first.series[-1], id="OTHER")))
    for document in (first, replace(first, id="AGAIN"), other):
        assert read(write(document)).document == document
