import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windpump.bench.plant.contact import Contact
from windpump.bench.plant.input_stage import InputStage


def counted_tick_by_tick(transitions, hold, until):
    """The filter as a circuit does it: a counter that each change of level resets."""
    level, counted, steady, edges = False, False, 0, []
    for tick in range(until + 1):
        if steady >= hold and counted != level:
            counted = level
            edges += [tick] if level else []
        if tick in transitions:
            level, steady = not level, 0
        steady += 1
    return edges


@given(st.sets(st.integers(0, 199)), st.integers(1, 8), st.sets(st.integers(1, 199), max_size=8))
def test_the_filter_matches_a_circuit_however_time_is_cut(transitions, hold, cuts):
    stage, times, edges, start = InputStage(hold), np.array(sorted(transitions), float), [], 0
    for end in [*sorted(cuts), 200]:
        edges += stage.edges(times[(times >= start) & (times < end)], end).tolist()
        start = end
    assert edges == counted_tick_by_tick(transitions, hold, 200)


def closures(hz, wear, hold_s=0.002):
    transitions = Contact(hold_s, np.random.default_rng(1)).transitions_s(0, np.full(100, hz), wear)
    return len(transitions) / 2, len(InputStage(hold_s).edges(transitions, 100))


@pytest.mark.parametrize("hz", [0.3, 12, 100])
@pytest.mark.parametrize("wear", [0, 0.8])
def test_bounce_shorter_than_the_hold_time_adds_no_count(hz, wear):
    raw, counted = closures(hz, wear)
    assert raw > 2.9 * 100 * hz
    assert counted == pytest.approx(100 * hz, abs=1)


def test_bounce_longer_than_the_hold_time_gets_through():
    assert closures(5, wear=5)[1] > 1000


def test_pulses_shorter_than_the_hold_time_are_lost():
    assert closures(300, wear=0)[1] == 0


def test_an_idle_contact_counts_nothing():
    assert closures(0, wear=0.8) == (0, 0)
