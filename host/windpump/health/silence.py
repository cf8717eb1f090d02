"""The `offline` rule. It runs on a timer, since a silent device sends nothing to diagnose."""

from dataclasses import replace

from windpump.health.alerts import Alert

SILENT_FOR_S = 2 * 3600  # a dozen missed records: a router's restart is not worth a message


def check_silence(
    open_alert: Alert | None,
    last_heard_s: float | None,
    now_s: float,
    *,
    listening_since_s: float = 0.0,
    battery_low: bool = False,
    silent_for_s: float = SILENT_FOR_S,
) -> Alert | None:
    """The `offline` alert if it has just opened or closed, else None.

    `last_heard_s` is the host's time at the last signed message, or None for a pump that has yet
    to be installed. Time before `listening_since_s` is the host's own silence, and does not count.
    """
    if last_heard_s is None:
        return None
    if open_alert is not None:
        heard_again = last_heard_s > open_alert.evidence.get("last_heard_s", open_alert.opened_s)
        closed_s = max(last_heard_s, open_alert.opened_s)
        return replace(open_alert, closed_s=closed_s) if heard_again else None
    if now_s - max(last_heard_s, listening_since_s) < silent_for_s:
        return None
    causes = ("power-cut", "link-down") if battery_low else ("link-down", "power-cut")
    return Alert("offline", now_s, None, causes, {"last_heard_s": last_heard_s})
