import pytest

from pumpcore.profile import BATTERY, Profile
from support.machine_edits import edited_model
from windpump.machine import shipped_machines
from windpump.models.profile import compile_profile
from windpump.models.wear import wear_parts


@pytest.mark.parametrize("name", shipped_machines())
def test_a_profile_fits_the_device_and_names_every_wearing_part(name):
    model = edited_model(name)
    encoded = compile_profile(model).encode()
    assert len(encoded) <= 10_000
    assert [part.name for part in Profile.decode(encoded).parts] == [
        part.name for part in wear_parts(model)
    ]


def test_the_rope_pumps_tables_hold_its_data_sheet():
    profile = compile_profile(edited_model("rope-pump"))
    assert 4.5**2 * 140.6 * profile.power.at(4.5, 140.6 / 4.5) == pytest.approx(231, rel=0.02)
    assert profile.delivery.at(0, 272) == pytest.approx(2.76 * 60, rel=0.01)
    assert profile.delivery.at(0, 19) == pytest.approx(0, abs=0.01)
    assert profile.limits.overspeed_rpm == pytest.approx(970, rel=0.02)
    assert 19.5 < profile.limits.delivery_rpm < 100
    assert profile.limits.start_wind_m_s > 8.2


def test_the_device_reads_its_sensors_as_the_machine_file_says():
    profile = compile_profile(edited_model("farm-windmill"))
    assert profile.wind.reading(10_000) == pytest.approx(6.67)
    assert profile.rotor.reading(2000) == pytest.approx(60)
    assert profile.flow.reading(200) == pytest.approx(60 * 0.2 * 1.75 / (1 - 0.2 * 0.3))
    assert (profile.flow.hold_us, profile.analog_inputs) == (100_000, BATTERY)
