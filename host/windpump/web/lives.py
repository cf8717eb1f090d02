"""The life left in parts, as bars with a few words."""

import math
from dataclasses import dataclass, replace

from windpump.language import Locale
from windpump.language.locale import DAY_S, YEAR_S
from windpump.maintenance import PartLife, describe_evidence
from windpump.service.condition import Standing
from windpump.web.words import GOVERNED_BY, part_title

_SOON_S, _BY_THE_DAY_S, _FAR_OFF_S = 30 * DAY_S, 200 * DAY_S, 10 * YEAR_S


@dataclass(frozen=True)
class LifeBar:
    """`left` is the time until the schedule wants the part replaced."""

    life: PartLife
    title: str
    left: str
    share: float
    tone: str
    dates: str


def life_bars(lives: list[PartLife], standing: Standing, locale: Locale) -> list[LifeBar]:
    """For the parts that have dates, the first to be replaced first."""
    dated = [life for life in lives if life.due_s is not None]
    dated.sort(key=lambda life: life.replace_s or math.inf)
    return sorted((_bar(life, standing, locale) for life in dated), key=lambda b: b.tone != "bad")


def farmer_bars(lives: list[PartLife], standing: Standing, locale: Locale) -> list[LifeBar]:
    """The rope or the seals, whatever is nearly due, and the worst bearing to stand for all."""
    bars = life_bars(lives, standing, locale)
    shown = [bar for bar in bars if bar.life.kind in ("rope", "seals") or bar.tone != "good"]
    bearings = [bar for bar in bars if bar.life.kind == "bearing"]
    if bearings and bearings[0] not in shown:
        shown.append(replace(bearings[0], title=locale.text("Bearings")))
    return shown


def _bar(life: PartLife, standing: Standing, locale: Locale) -> LifeBar:
    title, now_s = part_title(life.name, locale), standing.now_s
    if life.kind == "rope" and any(a.causes[:1] == ("rope-break",) for a in standing.alerts):
        return LifeBar(life, title, locale.text("May be broken"), 0.0, "bad", "")
    left_s = math.inf if life.replace_s is None else life.replace_s - now_s
    is_due = left_s < _SOON_S or any(alert.subject == life.name for alert in standing.alerts)
    tone = "bad" if left_s < DAY_S else "soon" if is_due else "good"
    dates = _dates(life, now_s, locale)
    return LifeBar(life, title, _left(left_s, locale), life.life_left, tone, dates)


def _left(left_s: float, locale: Locale) -> str:
    if left_s < DAY_S:
        return locale.text("Replace now")
    if left_s > _FAR_OFF_S:
        return locale.text("over {duration}", duration=locale.duration(_FAR_OFF_S))
    return locale.text("about {duration}", duration=locale.duration(round(left_s / DAY_S) * DAY_S))


def _dates(life: PartLife, now_s: float, locale: Locale) -> str:
    sentences = []
    early_s, likely_s, late_s = life.due_early_s, life.due_s, life.due_late_s
    if early_s and likely_s and late_s and early_s < now_s + _FAR_OFF_S and late_s > now_s + DAY_S:
        when = locale.day if late_s < now_s + _BY_THE_DAY_S else locale.month
        sentences.append(
            locale.text(
                "Wears out between {early} and {late}, most likely {likely}.",
                early=when(early_s),
                likely=when(likely_s),
                late=when(late_s),
            )
        )
    if life.governed_by:
        sentences.append(locale.text(GOVERNED_BY[life.governed_by]))
    if life.failures:
        sentences.append(describe_evidence(life.failures, life.unfailed, locale))
    return " ".join(sentences)
