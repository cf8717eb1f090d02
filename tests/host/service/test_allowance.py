from windpump.service.allowance import BURST, PER_SECOND, Allowance


def admitted(allowance, times_s, units=1, payload=None):
    """`times_s` are those of the host's clock, and real ones."""
    return sum(
        allowance.spend(units, payload or str(at).encode(), *time_s)
        for at, time_s in enumerate(times_s)
    )


def test_a_flood_is_held_to_the_stated_rate():
    flood = [(at / 1024, at / 1024) for at in range(30 * 1024 + 1)]
    assert admitted(Allowance(0, 0), flood) == BURST + 30 * PER_SECOND


def test_a_months_backlog_passes_at_once_even_if_every_batch_is_sent_twice():
    allowance = Allowance(0, 0)
    batches = [str(at).encode() for at in range(31 * 144 // 9)]
    for batch in batches:
        assert allowance.spend(9, batch, 0, 0)
        allowance.spend(9, batch, 0, 0)


def test_a_fast_or_stopped_or_reversed_clock_holds_up_no_honest_device():
    for times in (lambda s: (s, 0), lambda s: (0, s), lambda s: (-s, s)):
        assert admitted(Allowance(0, 0), map(times, range(0, 600_000, 600)), units=100) == 1000


def test_a_replay_leaves_room_for_the_device():
    allowance = Allowance(0, 0)
    assert admitted(allowance, [(0, 0)] * 1000, units=100, payload=b"again") < 60
    assert admitted(allowance, [(0, 0)] * 40, units=100) == 40
