"""Works the firmware that Ctrl-C has stopped: keeps its clock and counts going, and restarts it."""

import sys
import time

import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pumpnode.boards.hardware import HardwareBoard
    from pumpnode.device import Device

_TICKS_MASK = 0x3FFFFFFF
_LONGEST_COUNTED_S = 240  # after longer, a 16-bit counter may have wrapped
_RECONFIGURED = "new configuration"  # the one cause of a restart that a trial outlives


class Stopped:
    def __init__(self, board: "HardwareBoard", device: "Device") -> None:
        self.board = board
        self.device = device
        self.is_counting = True
        stood_us = (time.ticks_us() - device.sampler.read_at_us) & _TICKS_MASK  # type: ignore[operator]
        self.sampled_ms = board.ticks_ms() - stood_us // 1000

    def behind_ms(self) -> int:
        return (self.board.ticks_ms() - self.sampled_ms) & _TICKS_MASK

    def sample(self) -> int:
        """The hardware has counted on, so one late sample stands for all the seconds missed."""
        sampler, seconds = self.device.sampler, self.behind_ms() // 1000
        self.board.stand_by()
        if seconds:
            self.sampled_ms = (self.sampled_ms + 1000 * seconds) & _TICKS_MASK
            sampler.is_running = self.is_counting = (
                self.is_counting and seconds <= _LONGEST_COUNTED_S
            )
            sampler.sample(seconds)
            if not self.is_counting:
                sampler.read_at_us = time.ticks_us()  # type: ignore[assignment]
        return seconds

    def catch_up(self) -> None:
        """Sampling may be the very thing that crashed. The clock must be right all the same."""
        clock = self.device.clock
        run_s = clock.run_s + self.behind_ms() // 1000
        try:
            self.sample()
        except Exception:
            self.is_counting = False
            clock.run_s = run_s


_stopped: list[Stopped] = []


def take_hold() -> dict[str, object] | None:
    """None unless the firmware was running."""
    start = sys.modules.get("pumpnode.start")
    board, node = getattr(start, "board", None), getattr(start, "node", None)
    if not board:
        return None
    board.stand_by()
    if not node:
        return None
    _stopped.append(Stopped(board, node.device))
    _stopped[0].catch_up()
    return {"firmware": node.device.health().firmware, "reset_cause": node.device.reset_cause}


def let_go() -> None:
    """From now on nothing that the stopped firmware holds may reach the flash."""
    if _stopped:
        _stopped.pop()
        sys.modules["pumpnode.start"].node = None  # type: ignore[attr-defined]


def read_clock() -> tuple[int, int, int]:
    _stopped[0].catch_up()
    clock = _stopped[0].device.clock
    return clock.boot, clock.run_s, clock.offset_s


def restart(unix: int) -> None:
    try:
        if _stopped:
            _stopped[0].catch_up()
            device = _stopped[0].device
            device.clock.set(unix)
            device.memory.last_unix = unix
            device.restart(_RECONFIGURED if device.config.on_trial else "USB")
    finally:
        machine.reset()


def begin_wiring_check() -> None:
    board, settings = _stopped[0].board, _stopped[0].device.config.settings
    board.power_probes(True)
    if settings.wifi_ssid:
        board.radio.join(settings.wifi_ssid, settings.wifi_password)


def read_wiring() -> dict[str, object]:
    """Waits for the next second."""
    stopped = _stopped[0]
    board, sampler = stopped.board, stopped.device.sampler
    while stopped.behind_ms() < 1000:
        time.sleep(0.02)
    analog, was_pressed = board.read_analog(), board.button_was_pressed()
    stopped.sample()
    board.power_probes(True)  # the sampler turns them off
    inputs = sampler.wind, sampler.rotor, sampler.flow
    return {
        "pulses": [each.pulses for each in inputs],
        "rates_mhz": [each.rate_mhz for each in inputs],
        "out_of_range": [each.out_of_range for each in inputs],
        "analog": analog,
        "button": was_pressed,
        "is_joined": board.radio.is_joined(),
    }
