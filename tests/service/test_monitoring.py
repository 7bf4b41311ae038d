"""Logs, metrics and health."""

import json
import re

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.support import oracle
from tests.support.files import A, B, bid, lot
from tests.support.servers import serving, wait_for
from tests.support.web import fetch, health


def metrics(service):
    text = fetch(service.port("Metrics"), "/metrics")[1]
    return {
        (sample.name.removeprefix("tieline_"), *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }


@pytest.mark.both_databases
def test_a_message_can_be_followed_through_the_log_and_the_metrics(office, auction):
    office.edit(office.config, "settle_ms = 1000", "settle_ms = 100")
    (office.home / "outbox" / B).rename(office.home / "away")
    (office.home / "outbox" / B).touch()
    options = "--json-log", "--metrics-port", "0", "--http-port", "0"
    with serving(office, *options, now="2027-02-15T11:00") as service:
        for party in (A, B):
            office.drop(party, bid(party, lot("B1", 10, "77.77")))
            wait_for(lambda eic=party: f'"party": "{eic}", "kind"' in service.log)
        wait_for(lambda: metrics(service)["open_alerts",])
        shown = metrics(service)
        assert health(service.port("Metrics")) == health(service.port("HTTP")) == 200
        assert fetch(service.port("HTTP"), "/metrics")[0] == 404
    assert shown["messages_total", "folder", "accepted"] == 2
    assert shown["time_to_acknowledge_seconds_count",] == shown["undelivered_documents",] == 1
    assert shown["queue_length",] == shown["queue_age_seconds",] == 0
    assert 0 < shown["next_gate_seconds",] < 3600
    rules = (oracle.ROOT / "deploy/prometheus-alerts.yml").read_text()
    in_rules = set(re.findall(r"tieline_(\w+)", rules))
    assert len(in_rules) > 5
    assert in_rules <= {name for name, *_ in shown}
    assert (shown["healthy",], shown["urgent_alerts",]) == (1, 1)
    lines = [json.loads(line) for line in service.log.splitlines()]
    events = [line["event"] for line in lines if line.get("message") == 1]
    assert sorted(events) == ["delivered", "judged", "received"]
    assert "77.77" not in service.log
