import pytest

from support.command import windpump


def curve(*arguments):
    return windpump("curve", *arguments, "--json").json()


def test_the_rotor_held_at_its_design_point():
    found = curve("rope-pump", "--wind", 4.5, "--rpm", 140.6)
    assert (found["power_w"], found["thrust_n"]) == pytest.approx((231, 94), rel=0.01)
    assert found["notes"] == []


def test_the_running_equilibrium():
    found = curve("rope-pump", "--wind", "25.2 km/h")
    assert (found["rpm"], found["flow_l_min"], found["torque_nm"]) == pytest.approx(
        (272, 165.6, 29.7), rel=0.01
    )


@pytest.mark.parametrize(
    ("wind", "state"), [(0, "stopped"), (4.5, "stopped"), (7, "pumping"), (14, "slipping")]
)
def test_states(wind, state):
    assert curve("rope-pump", "--wind", wind)["state"] == state


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("rope-pump --wind 7", "usual practice"),
        ("rope-pump --wind 14", "Mach 0.3"),
        ("rope-pump --wind 9 --rpm 10", "outside its polars' angles"),
        ("rope-pump --wind 0.5 --rpm 15", "Reynolds"),
        ("rope-pump --wind 0 --rpm 100", "extrapolated"),
        ("piston-pump --wind 4 --rpm 30", "tip speed ratio of 1.2"),
        ("piston-pump --wind 10", "suction column parts"),
        ("farm-windmill --wind 12", "furling"),
    ],
)
def test_a_result_outside_the_valid_range_says_so(arguments, words):
    assert words in windpump("curve", *arguments.split()).out


@pytest.mark.parametrize("wind", ["-1", "nan", "inf", "1e9", "fast", "7 kg", ""])
def test_a_bad_wind_is_refused_by_name(wind):
    outcome = windpump("curve", "rope-pump", f"--wind={wind}", "--json")
    assert (outcome.status, outcome.out, outcome.err[:7]) == (2, "", "--wind:")
