import pytest
from prometheus_client.parser import text_string_to_metric_families

from support.site import Site
from windpump.service.pumps import change_pump
from windpump.store import records
from windpump.store.access import Purpose


def metered_litres(site, name):
    with site.store.read() as db:
        return sum(entry.record.flow.pulses for entry in records.entries(db, site.pump(name)))


def test_the_fleet_has_conditions_readings_and_alerts(site):
    north, _, west = site.program().get("/api/v1/pumps").json()
    assert (north["name"], north["condition"]) == ("North", "stopped")
    assert north["reading"]["time"] == "2025-06-05T09:00:00Z"
    assert north["total_litres"] == pytest.approx(metered_litres(site, "North"))
    [alert] = north["alerts"]
    assert (alert["kind"], alert["closed"]) == ("no-water", None)
    assert "rope-break" in alert["causes"]
    assert (west["condition"], west["reading"], west["total_litres"]) == ("waiting", None, 0)


@pytest.mark.parametrize(("step", "count"), [("record", 630), ("hour", 105), ("day", 5)])
def test_history_adds_up_to_the_meter_at_every_step(site, step, count):
    steps = site.program().get(f"/api/v1{site.path('South')}/history?step={step}").json()
    assert len(steps) == count
    assert sum(each["litres"] for each in steps) == pytest.approx(metered_litres(site, "South"))


def test_bad_requests_say_what_is_wrong(site):
    program, pump = site.program(Purpose.WRITE), f"/api/v1{site.path('North')}"
    for response, words in [
        (program.get(f"{pump}/history?step=record&since=2020-01-01T00:00:00Z"), "31 days"),
        (program.get(f"{pump}/history?since=2025-06-01T00:00:00"), "timezone"),
        (program.get("/api/v1/schedule?days=0"), "days"),
        (program.post(f"{pump}/services", json={"part": "rop"}), 'Did you mean "rope"'),
        (program.post(f"{pump}/services", json={"part": "rope", "cots": 1}), "cots"),
        (program.post(f"/api/v1/alerts/{10**30}/acknowledgement"), "number"),
    ]:
        assert response.status_code == 422 and words in response.json()["detail"]
    assert program.get("/api/v1/pumps/none").status_code == 404
    assert program.get(f"{pump}/services").json() == []


def test_only_a_write_token_logs_undoes_and_acknowledges(site):
    reader, writer = site.program(), site.program(Purpose.WRITE)
    pump, work = f"/api/v1{site.path('North')}", {"part": "rope", "failed": True, "cost": 12.5}
    alert = f"/api/v1/alerts/{reader.get(pump).json()['alerts'][0]['number']}/acknowledgement"
    refused = reader.post(f"{pump}/services", json=work), reader.post(alert)
    assert {r.status_code for r in (*refused, reader.delete(f"{pump}/services/1"))} == {403}

    snoozed = writer.post(alert, json={"snooze_hours": 2}).json()
    assert (snoozed["acknowledged_by"], snoozed["snoozed_until"]) == (
        "a test",
        "2025-06-05T11:02:00Z",
    )
    entry = writer.post(f"{pump}/services", json=work).json()
    assert reader.get(pump).json()["alerts"] == []
    assert reader.get(f"{pump}/alerts").json()[0]["closed"]
    assert writer.delete(f"{pump}/services/{entry['entry']}").json()["undone"]
    assert reader.get(pump).json()["condition"] == "stopped"


def test_the_schedule_and_parts_name_the_rope(site):
    first = site.program().get("/api/v1/schedule").json()["visits"][0]
    assert (first["pump"], first["date"]) == (site.pump("North").id, "2025-06-05")
    assert first["jobs"][0]["part"] == "rope"
    parts = site.program().get(f"/api/v1{site.path('South')}/parts").json()
    [rope] = [part for part in parts if part["name"] == "rope"]
    assert rope["due_early"] < rope["due"] < rope["due_late"]


def test_openapi_describes_the_api_and_its_token_but_no_page(site):
    paths = site.stranger().get("/api/v1/openapi.json").json()["paths"]
    assert {path for path in paths if not path.startswith("/api/v1/")} == {"/health", "/metrics"}
    unguarded = [p for p, ways in paths.items() for way in ways.values() if "security" not in way]
    assert unguarded == ["/health"]


def test_metrics_parse_and_leave_out_old_readings(site):
    def scrape():
        families = text_string_to_metric_families(site.program().get("/metrics").text)
        return {
            (sample.name, *(v for k, v in sample.labels.items() if k != "pump")): sample.value
            for family in families
            for sample in family.samples
            if sample.labels.get("pump") == north.id
        }

    north = change_pump(site.store, site.pump("North"), name='No"rth\\} 1')
    found = scrape()
    assert found["windpump_pump_info", north.name] == 1
    assert found["windpump_pump_condition", "stopped"] == 1
    assert found["windpump_open_alerts", "no-water"] == 1
    assert found["windpump_wind_meters_per_second",] == pytest.approx(6, abs=0.05)
    site.now_s += 7200
    assert ("windpump_wind_meters_per_second",) not in scrape()
    assert scrape()["windpump_data_age_seconds",] == 7320


def test_health_fails_when_the_database_does(site):
    with site.store.write() as db:
        db.exec_driver_sql("ALTER TABLE pumps RENAME TO lost")
    assert site.stranger().get("/health").status_code == 503
    assert "Something went wrong" in site.stranger().read("/p/any")


def test_health_fails_while_the_broker_is_not_heard(tmp_path):
    heard = [True, False]
    with Site(tmp_path, hears_broker=heard.pop) as site:
        deaf, hearing = (site.stranger().get("/health") for _ in range(2))
    assert (deaf.status_code, hearing.status_code) == (503, 200)
    assert "broker" in deaf.json()["detail"]
