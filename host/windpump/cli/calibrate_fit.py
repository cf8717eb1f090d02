"""The fit of `windpump calibrate`: choose the stretch, present the curves, store the factors."""

from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from sqlalchemy import Connection

from windpump.cli.common import print_json
from windpump.errors import InputError
from windpump.files.calibration_report import curves_of, factor_lines, write_report
from windpump.health.alerts import iso_time
from windpump.inputs.text import shown
from windpump.models.calibration import PRIORS, Fit, fit
from windpump.models.healthy_stretch import USUAL_STRETCH_S, without_faults
from windpump.service.pumps import change_pump
from windpump.store import Store, alerts, history, records
from windpump.store.pumps import Pump

_LONGEST_STRETCH_S = 366 * 86400


def fit_stretch(
    store: Store, pump: Pump, since: str | None, until: str | None, hold: list[str]
) -> Fit:
    """Unless told otherwise it takes the pump's first days, so later wear is never learnt."""
    held = [_factor(name) for name in hold]
    with store.read() as db:
        from_s = _moment_s("--from", since, pump) if since else _first_record_s(db, pump)
        until_s = _moment_s("--until", until, pump) if until else from_s + USUAL_STRETCH_S
        if not 0 < until_s - from_s <= _LONGEST_STRETCH_S:
            raise InputError(
                f"--until must lie in the year after {iso_time(from_s)}. Check both dates."
            )
        stretch = without_faults(
            history.intervals(db, pump, from_s, until_s), alerts.history(db, pump)
        )
    try:
        return fit(pump.machine, stretch, held)
    except InputError as problem:
        raise InputError(
            f"{pump.name}, {iso_time(from_s)} to {iso_time(until_s)}: {problem} "
            "Set it with --from and --until. The time round a fault's alert is left out."
        ) from None


def run(
    store: Store,
    pump: Pump,
    found: Fit,
    report: Path | None,
    *,
    apply: bool,
    force: bool,
    as_json: bool,
) -> None:
    doubts = found.doubts()
    notes = [*doubts, *found.remarks()]
    if report:
        write_report(report, pump.name, found, notes)
    if apply and doubts and not force:
        raise InputError(
            f"{pump.name}: not applied. {' '.join(doubts)} To apply it anyway, add --force."
        )
    if apply:
        change_pump(store, pump, calibration=found.calibration.to_json())
    first, last = iso_time(found.used.start_s.min()), iso_time(found.used.end_s.max())
    if as_json:
        print_json(
            {
                "pump": pump.name,
                "first": first,
                "last": last,
                **_figures(found),
                "notes": notes,
                "applied": apply,
            }
        )
        return
    print(f"{pump.name}: fitted to {len(found.used)} intervals of pumping, {first} to {last}.\n")
    _print_fit(found)
    print("", *notes, sep="\n")
    if apply:
        print("Applied. Wear and alerts will be worked out again from the records.")
    else:
        print("Nothing has changed. Add --apply to use this fit.")


def reset(store: Store, pump: Pump, *, as_json: bool) -> None:
    if pump.calibration:
        change_pump(store, pump, calibration={})
    if as_json:
        print_json({"pump": pump.name, "removed": dict(pump.calibration)})
    else:
        print(f"{pump.name} now follows its machine file alone.")


def _figures(found: Fit) -> dict[str, object]:
    curves = {
        name: {
            "error_before": curve.errors[0],
            "error_after": curve.errors[1],
            "points": [
                dict(zip(("at", "measured", "before", "after"), row, strict=True))
                for row in curve.rows()
            ],
        }
        for name, curve in curves_of(found).items()
    }
    return {
        "intervals": len(found.used),
        "factors": found.factors,
        "uncertainty": found.uncertainty,
        "drift": found.drift,
        "curves": curves,
    }


def _print_fit(found: Fit) -> None:
    print("Fitted value over the machine file's")
    for label, text in factor_lines(found):
        print(f"  {label:<26}{text}")
    for curve in curves_of(found).values():
        print(f"\n{curve.y_label}\n{curve.x_label:>12}    Measured  Machine file        Fitted")
        for at, measured, before, after in curve.rows():
            print(f"{at:12.1f}{measured:12.1f}{before:14.1f}{after:14.1f}")
        print(f"{'Error':>12}{curve.errors[0]:26.1%}{curve.errors[1]:14.1%}")


def _factor(text: str) -> str:
    if (name := text.lower().replace("-", "_")) not in PRIORS:
        known = ", ".join(PRIORS).replace("_", "-")
        raise InputError(f'--hold: "{shown(text)}" is not a factor. Choose from {known}.')
    return name


def _first_record_s(db: Connection, pump: Pump) -> float:
    if not (first := history.page(db, pump, 0, records.END_OF_TIME_S, about=1)):
        raise InputError(f"{pump.name} has no records yet. Let it pump for some days first.")
    return first[0].start_s


def _moment_s(option: str, text: str, pump: Pump) -> float:
    """In the pump's time zone. A bare date after --until takes in that whole day."""
    try:
        moment = datetime.fromisoformat(text)
        if option == "--until" and len(text) <= len("2025-06-01"):
            moment += timedelta(days=1)
        if 1970 < moment.year < 3000:
            return moment.replace(tzinfo=moment.tzinfo or ZoneInfo(pump.timezone)).timestamp()
    except (ValueError, OverflowError):
        pass
    raise InputError(f'{option}: "{shown(text)}" is not a date. Write it like 2025-06-01.')
