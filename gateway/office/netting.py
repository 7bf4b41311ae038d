"""The netted nomination file for the TSOs of a border."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from gateway.documents import codes, curves
from gateway.documents.messages import Document, Kind, Series
from gateway.market.nomination import Flow, net
from gateway.market.profile import Profile, plain, resolution
from gateway.market.rulebook import Rulebook
from gateway.market.time import Interval
from gateway.office.step import Label, Step
from gateway.store import blobs
from gateway.store.rights import RIGHTS
from gateway.store.schedules import NETTED_FILES, NOMINATIONS, NettedFile


def send(step: Step, rules: Rulebook, day: date) -> None:
    """The next revision, with every nomination whose gate has closed."""
    newest = (NETTED_FILES.c.revision.desc(),)
    last = NETTED_FILES.first(step.db, border=rules.border, day=day, order=newest)
    revision, known = (last.revision + 1, last.series) if last else (1, {})
    span, content = Interval.of_day(day), list(_content(step, rules, day))
    fine = resolution(mw for _, mw in content)

    series, versions = [], {}
    for head, mw in content:
        points = curves.every_point(mw, span, fine)
        values = mw.sample(part.start for part in span.split(fine))
        digest = blobs.digest(" ".join(map(plain, values)).encode())
        version, digest_before = known.get(head.id, (revision, digest))
        versions[head.id] = (version if digest == digest_before else revision, digest)
        curve = codes.CURVE["every_point"]
        series.append(replace(head, version=versions[head.id][0], curve=curve, periods=points))
    NETTED_FILES.add(step.db, NettedFile(rules.border, day, revision, versions))

    for area in rules.areas:
        document = Document(
            kind=Kind.SCHEDULE,
            id=f"NET-{rules.border}-{day:%Y%m%d}",
            type=codes.DOCUMENT["netted_schedule"],
            process=codes.PROCESS["schedule_day"],
            interval=span,
            domain=area.eic,
            series=tuple(series),
        )
        step.send(area.tso, document, Label(day, "SOS", "NET", revision))


def _content(step: Step, rules: Rulebook, day: date) -> Iterator[tuple[Series, Profile]]:
    confirmed = NOMINATIONS.all(step.db, day=day, border=rules.border, leading=True, final=True)
    for party, cai in sorted({(each.party, str(each.cai)) for each in confirmed}):
        right = RIGHTS.one(step.db, cai=cai)
        out_area, in_area = rules.areas_of(right.direction)
        head = Series(
            id=cai,
            business=codes.BUSINESS["nomination"],
            aggregation=codes.AGGREGATION["agreement"],
            out_area=out_area,
            in_area=in_area,
            out_party=party,
            in_party=party,
            contract=codes.CONTRACT[right.horizon],
            cai=cai,
        )
        yield head, Profile.total(n.standing for n in confirmed if (n.party, n.cai) == (party, cai))

    flows = [Flow(each.direction, each.cai, each.standing) for each in confirmed]
    for direction in rules.directions:
        out_area, in_area = rules.areas_of(direction)
        head = Series(
            id=f"NET-{direction}",
            business=codes.BUSINESS["net_total"],
            aggregation=codes.AGGREGATION["area"],
            out_area=out_area,
            in_area=in_area,
        )
        yield head, net(flows, direction)
