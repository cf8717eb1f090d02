"""The one-second loop. It never waits for the network, and only it feeds the watchdog."""

from pumpcore.light import LightModels
from pumpcore.profile import Profile
from pumpcore.record import (
    FLOW_OUT_OF_RANGE,
    ROTOR_OUT_OF_RANGE,
    UNKNOWN,
    WIND_OUT_OF_RANGE,
    Record,
)
from pumpnode import led, ticks
from pumpnode.boards.board import Board
from pumpnode.clock import Clock
from pumpnode.journal.journal import Journal
from pumpnode.memory import Memory
from pumpnode.sampling.analog_means import AnalogMeans
from pumpnode.sampling.pulse_rate import PulseRate
from pumpnode.sampling.pump_state import PumpState
from pumpnode.sampling.recorder import Recorder


class Listener:
    """Is told what happens, from inside the loop, and so must return at once."""

    def record_closed(self, record: Record) -> None: ...

    def state_changed(self, state: int) -> None: ...

    def button_pressed(self) -> None: ...


class Sampler:
    def __init__(
        self, board: Board, profile: Profile, journal: Journal, clock: Clock, memory: Memory
    ) -> None:
        self.listeners: list[Listener] = []
        self.is_running = True
        self._board = board
        self._journal = journal
        self._clock = clock
        self._memory = memory
        self.sleeper = board.sleeper()
        self._recorder = Recorder(journal, clock)
        self.profile = profile
        self.light = LightModels(profile)
        self.pump = PumpState(profile)
        self.analog = AnalogMeans(board, profile.analog_inputs)
        board.count_pulses((profile.wind.hold_us, profile.rotor.hold_us, profile.flow.hold_us))
        wind, _, rotor, _, flow, _, self.read_at_us = board.read_pulses()
        self.wind = PulseRate(profile.wind, wind)
        self.rotor = PulseRate(profile.rotor, rotor)
        self.flow = PulseRate(profile.flow, flow)
        board.show(led.pattern(UNKNOWN))

    async def run(self) -> None:
        board = self._board
        sampled_ms = board.ticks_ms()
        while True:
            await self.sleeper.sleep(1000 - ticks.between(board.ticks_ms(), sampled_ms))
            seconds = ticks.between(board.ticks_ms(), sampled_ms) // 1000
            if seconds > 0:
                sampled_ms = (sampled_ms + 1000 * seconds) & ticks.MASK
                self.sample(seconds)

    def sample(self, seconds: int) -> None:
        """The hardware counts on through a slow call, so a late tick stands for several."""
        board = self._board
        if not self.is_running:
            self._clock.run_s += seconds
            return
        self._read_inputs()
        for second in range(seconds):
            # These shares add up exactly, and a record that ends among them gets only its own.
            self._recorder.summary.add_pulses(
                (self.wind.pulses + second) // seconds,
                (self.rotor.pulses + second) // seconds,
                (self.flow.pulses + second) // seconds,
            )
            self._add_second()
        try:
            self._journal.tidy()
        except (OSError, MemoryError) as error:
            print("windpump: journal not tidied:", repr(error))
        if board.button_was_pressed():
            for listener in self.listeners:
                listener.button_pressed()
        board.feed_watchdog()

    def _read_inputs(self) -> None:
        wind, rotor, flow, summary = self.wind, self.rotor, self.flow, self._recorder.summary
        winds, wind_us, turns, rotor_us, flows, flow_us, now_us = self._board.read_pulses()
        elapsed_us = max(1, ticks.between(now_us, self.read_at_us))
        self.read_at_us = now_us
        wind.update(winds, wind_us, now_us, elapsed_us)
        rotor.update(turns, rotor_us, now_us, elapsed_us)
        flow.update(flows, flow_us, now_us, elapsed_us)
        summary.flags |= (
            WIND_OUT_OF_RANGE * wind.out_of_range
            | ROTOR_OUT_OF_RANGE * rotor.out_of_range
            | FLOW_OUT_OF_RANGE * flow.out_of_range
        )

    def _add_second(self) -> None:
        light, summary = self.light, self._recorder.summary
        wind_mhz, rotor_mhz, flow_mhz = self.wind.rate_mhz, self.rotor.rate_mhz, self.flow.rate_mhz
        self._clock.run_s += 1
        summary.add_second(wind_mhz, rotor_mhz, flow_mhz)
        for cycle in light.step(wind_mhz, rotor_mhz, flow_mhz > 0) or ():
            summary.add_gust(cycle)
        self.analog.step()
        if self.pump.step(light.wind_m_s, light.rpm, flow_mhz > 0):
            self._board.show(led.pattern(self.pump.state))
            for listener in self.listeners:
                listener.state_changed(self.pump.state)
        if self._recorder.is_due():
            self.close_record()

    def close_record(self) -> None:
        if not self._recorder.summary.seconds:
            return
        record = self._recorder.close(
            self.pump.state, self.profile.gust_step_mhz, self.analog.take()
        )
        if record:
            for listener in self.listeners:
                listener.record_closed(record)
        self.light.settle(self._memory.totals)
        self._memory.last_unix = self._clock.unix() or self._memory.last_unix
        self._memory.save()

    def stop(self) -> None:
        """Closes the open record, so that no count is lost, and makes no more."""
        self.close_record()
        self.is_running = False
