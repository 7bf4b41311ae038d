"""Seeded mutations: our verdict is the official schema's, and any input gets a valid answer."""

import gzip
import random

import pytest
from lxml import etree

from gateway.documents import checking, mapping
from gateway.documents.read import read
from gateway.documents.write import write
from tests.support import files, legacy, oracle
from tests.support.files import APG, OFFICE, A, B
from tests.support.legacy import translated
from tests.support.specimens import mutated, specimen

FORMATS = mapping.all_formats()
WITH_OFFICIAL = [
    form
    for form in FORMATS
    if form.family == "cim" or (form.legacy and not form.namespace and oracle.LEGACY[form.root][1])
]


def name(form):
    return form.schema_file


def official(form):
    if form.legacy:
        return oracle.legacy_schemas(specimen(form))[1]
    return oracle.schema(oracle.OFFICIAL, form.namespace)


@pytest.mark.parametrize("form", WITH_OFFICIAL, ids=name)
def test_we_accept_exactly_what_the_official_schema_accepts(shared, form):
    theirs, original, chance = official(form), specimen(form), random.Random(name(form))
    theirs.assertValid(original)
    verdicts = set()
    for _ in range(150):
        content = etree.tostring(mutated(original, chance), pretty_print=True)
        faults = read(content).faults
        if any("which is the limit" in fault.text for fault in faults):
            continue
        assert (not faults) == theirs.validate(etree.fromstring(content)), (faults, content)
        assert all(fault.line and "<" in fault.text for fault in faults), faults
        verdicts.add(not faults)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("old", "new", "theirs_accepts"),
    [
        ('v="PT60M"', 'v=" PT60M "', False),
        ('v="2027-03-09T23:00Z/', 'v="1999-03-09T23:00Z/', False),
    ],
)
def test_the_listed_tolerances(shared, old, new, theirs_accepts):
    form = mapping.format_of("schedule", "ess-3.1")
    content = etree.tostring(specimen(form)).replace(old.encode(), new.encode())
    assert read(content).faults == []
    assert official(form).validate(etree.fromstring(content)) == theirs_accepts


@pytest.mark.parametrize("form", FORMATS, ids=name)
def test_every_format_survives_a_round_trip(form):
    first = read(etree.tostring(specimen(form)))
    assert (first.faults, first.document.version) == ([], form.version)
    written = write(first.document)
    oracle.assert_valid(written)
    again = read(written).document
    assert write(again) == written
    assert again == first.document or form.version == "ess-2.3"  # which reads more than it writes


def spoilt(text, chance):
    content = etree.tostring(mutated(etree.fromstring(text.encode()), chance))
    at = chance.randrange(len(content))
    damage = [
        content[:at],
        content[:at] + chance.randbytes(3) + content[at:],
        gzip.compress(content),
    ]
    return chance.choice([content] * 7 + damage)


def test_any_mutated_input_ends_in_one_valid_acknowledgement(offices):
    office, chance, way = offices("at-si-2010", any_size=True), random.Random(7), "SI-AT"
    cai = office.sell({A: 30}, way)[A]
    office.create("APRIL", "2027-04", 50, "2027-03-01", "2027-03-20", way, "2027-03-01")
    seeds = [
        (A, files.bid(A, files.lot("B1", 5, 1, "APRIL", "2027-04", way), period="2027-04")),
        (A, files.schedule(A, files.series("S", cai, {1: 5}, direction=way), receiver=OFFICE)),
        (A, files.rights(A, "A21", files.share(A, cai, [1] * 24, to=B, direction=way))),
        (APG, files.capacity(APG, {way: [100] * 24})),
    ]
    seeds += [(p, translated(t, d)) for p, t in seeds for d in ("ess-2.3", "ess-4.1")]
    seeds += [(A, files.status_request(A, day=files.DAY))]
    seeds += [(A, legacy.status_request(A, OFFICE, "2027-03-09T23:00Z/2027-03-10T23:00Z"))]
    for party in (A, APG):
        office.news(party)
    for number in range(420):
        party, text = seeds[number % len(seeds)]
        for old in ("BID-1", "TPS-2027", "NTC-1"):
            text = text.replace(old, f"{old}-{number}")
        office.drop(party, spoilt(text, chance))
    office.run()
    answers = [each for party in (A, APG) for each in office.news(party).tagged("ACK")]
    assert len(answers) == 420
    assert {"A01", "A02"} <= {each.codes[0] for each in answers}


@pytest.mark.parametrize("form", FORMATS[::3], ids=name)
def test_check_survives_mutations_of_any_format(form):
    chance = random.Random(name(form))
    for _ in range(40):
        root = mutated(mutated(specimen(form), chance), chance)
        (checked,) = checking.check("file.xml", etree.tostring(root))
        assert checked.reading.root == form.root
