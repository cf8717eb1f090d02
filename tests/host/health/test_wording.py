import pytest

from windpump.health import phrases
from windpump.health.alerts import KINDS, Alert
from windpump.health.wording import describe, short_message
from windpump.language import LANGUAGES, Locale

EVIDENCE = {
    "rpm": 570,
    "flow_l_min": 0,
    "expected_l_min": 360,
    "lost_share": 1,
    "lost_litres": 12345,
}
BROKEN = Alert("no-water", 0, None, ("rope-break", "dry-well"), EVIDENCE)


def test_an_alert_says_what_was_seen_why_what_to_do_how_soon_and_the_loss():
    words = describe(BROKEN, Locale())
    assert words.title == "No water"
    assert "570 rpm" in words.seen
    assert "360 L/min" in words.seen
    assert words.cause.index("broken rope") < words.cause.index("dry well")
    assert words.action.startswith("Keep away from the rotor")
    assert "after a rest" in words.action
    assert words.urgency == "Act today."
    assert "12,000 L" in words.water_lost


def test_figures_are_in_the_readers_units():
    assert "95 " in describe(BROKEN, Locale(units="us")).seen


def test_a_piston_pump_has_no_rope():
    alert = Alert("no-water", 0, None, BROKEN.causes, {"rope_pump": 0})
    assert "rope" not in str(describe(alert, Locale()))


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_reads_well_with_no_figures(kind):
    words = describe(Alert(kind, 0, causes=tuple(phrases.CAUSES)), Locale())
    assert all((words.title, words.seen, words.cause, words.action, words.urgency))
    assert "{" not in str(words)


def test_an_inspection_for_wind_does_not_quote_a_speed_that_was_safe():
    evidence = {"rpm_max": 900, "safe_rpm": 966, "gust_m_s": 17, "safe_wind_m_s": 15.7}
    assert describe(Alert("inspect", 0, evidence=evidence), Locale()).seen.startswith("The wind")


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", ["North", "بئر الشمال الكبير " * 9, "{x}\n🙂" * 30])
def test_a_short_message_fits_one_sms(language, name):
    for kind in KINDS:
        for closed_s in (None, 60):
            alert = Alert(kind, 0, closed_s, subject="pump shaft bearing B" * 9)
            message = short_message(alert, name, Locale(language))
            assert len(message) <= 160
            assert message.isascii() or language == "es" or len(message) <= 70
            assert message.startswith(name[:3])


def test_a_short_message_gives_advice_and_later_says_that_it_is_over():
    assert short_message(BROKEN, "North", Locale()) == (
        "North: No water. Keep clear of the rotor. Check the pump and the well."
    )
    assert short_message(Alert("no-water", 0, 60), "North", Locale()) == "North: Over: No water."


def test_a_part_past_its_date_is_not_said_to_wear_out_today():
    alert = Alert("part-due", 1e9, evidence={"life_used": 1.45, "due_s": 1e9}, subject="rope")
    assert describe(alert, Locale()).seen == "It has used 145% of its life."
