"""The fleet's learned lives: gathering the evidence from the store, and keeping the result."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict

from sqlalchemy import Connection

from windpump.machine.parts import AnyPart
from windpump.maintenance.actions import REPLACE
from windpump.maintenance.learning import Spell, learn
from windpump.maintenance.life import wears_out
from windpump.maintenance.usage import Usage
from windpump.maintenance.weibull import EARLY_SHARE, LATE_SHARE, LifeLaw, Weibull
from windpump.store import Store, maintenance_notes, pumps, service_log

_TOPIC = "life-laws-1"
_MOST_PUMPS_AT_ONCE = 500
_SHORTEST_SPELL_S = 3600.0  # anything shorter is one job logged twice
_MOST_UNWATCHED_LIVES = 2.0


def learned_laws(db: Connection) -> dict[str, LifeLaw]:
    """By kind of part, as of the last `relearn`."""
    return {
        kind: LifeLaw(
            Weibull(**law["use"]), Weibull(**law["age"]), law["failures"], law["unfailed"]
        )
        for kind, law in maintenance_notes.of_fleet(db, _TOPIC).items()
    }


def relearn(store: Store, now_s: float) -> dict[str, LifeLaw]:
    """Fits each kind of part to the whole fleet's service logs and running parts."""
    spells: dict[str, list[Spell]] = defaultdict(list)
    with store.read() as db:
        for pump in pumps.all_pumps(db):
            usage, log = Usage(db, pump, now_s), service_log.entries(db, pump)
            for part in pump.machine.parts:
                if wears_out(part) or part.calendar_life_s:
                    spells[part.kind] += _spells(usage, part, log, now_s)
    laws = {kind: learn(evidence) for kind, evidence in sorted(spells.items())}
    with store.write() as db:
        maintenance_notes.keep_for_fleet(db, _TOPIC, {k: asdict(law) for k, law in laws.items()})
    return laws


def relearn_if_quick(store: Store, now_s: float) -> None:
    """After a change to the log. A large fleet waits for the host's daily `relearn`."""
    with store.read() as db:
        is_small = len(pumps.keys(db)) <= _MOST_PUMPS_AT_ONCE
    if is_small:
        relearn(store, now_s)


def law_json(kind: str, law: LifeLaw) -> dict[str, object]:
    """Lives are multiples of the machine file's."""

    def quantiles(weibull: Weibull) -> dict[str, float]:
        early, late = weibull.quantile(EARLY_SHARE), weibull.quantile(LATE_SHARE)
        return {"early": early, "median": weibull.median, "late": late, "shape": weibull.shape}

    return {
        "kind": kind,
        "failures": law.failures,
        "unfailed": law.unfailed,
        "use": quantiles(law.use),
        "age": quantiles(law.age),
    }


def _spells(
    usage: Usage, part: AnyPart, log: list[service_log.Entry], now_s: float
) -> Iterator[Spell]:
    ends = [(e.at_s, e.failed) for e in log if (e.part, e.action) == (part.name, REPLACE)]
    fitted_s = None
    for end_s, failed in [*ends, (now_s, False)]:
        fitted = usage.spell(part, fitted_s, end_s)
        is_long_enough = end_s - fitted.since_s >= _SHORTEST_SPELL_S
        if is_long_enough and _is_credible(usage, part, fitted_s, end_s):
            use = fitted.use if wears_out(part) else 0.0
            yield Spell(use, fitted.age(part, end_s), failed, fitted.used_before)
        fitted_s = end_s


def _is_credible(usage: Usage, part: AnyPart, fitted_s: float | None, end_s: float) -> bool:
    """Several lives before the records begin suggest a mistyped year, or replacements that nobody
    logged. One such survivor would stretch the dates of the whole fleet.
    """
    if fitted_s is None or fitted_s >= usage.since_s:
        return True
    until_s = min(end_s, usage.since_s)
    unwatched = usage.spell(part, fitted_s, until_s)
    use = unwatched.use if wears_out(part) else 0.0
    return max(use, unwatched.age(part, until_s)) <= _MOST_UNWATCHED_LIVES
