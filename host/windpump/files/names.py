"""What the words in a column's heading mean, in the languages that loggers use."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

M_S_PER_UNIT = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "knots": 1852 / 3600}
M_S_PER_UNIT |= {"ft/s": 0.3048, "cm/s": 0.01, "0.1 m/s": 0.1}
_PER = r"(?: ?/ ?|[ _]per[ _]|[ _.*])"
# "80 m S" is a height and a compass point, so a bare "m s" does not count after a number.
_SPEED_UNITS = {
    "0.1 m/s": r"0[.,]1 ?m/s|tenths of m(?:eters per second|/s)",
    "km/h": rf"km{_PER}?h(?:r|our)?|kph|kmph|km/[ut]|kilomet(?:er|re)s?{_PER}hour",
    "mph": rf"(?:[a-z]*(?:speed|gust|wind))?mph|mi(?:les?)?{_PER}h(?:r|our)?",
    "knots": r"knots?|kts?|kn|knoten|nudos|noeuds|sknt",
    "ft/s": rf"f(?:ee)?t{_PER}s(?:ec(?:ond)?)?|fps",
    "cm/s": rf"cm{_PER}s",
    "m/s": rf"m ?/ ?s(?:e[cg])?|(?<!\d[ _])m{_PER}?s(?:ec)?|mps|met(?:er|re)s?{_PER}sec(?:ond)?",
}
_SPEED_UNIT = re.compile(
    "(?<![a-z0-9])(?:" + "|".join(f"({x})" for x in _SPEED_UNITS.values()) + ")(?![a-z])"
)
_WIND = re.compile(
    r"\b(wind(?!ow)|[uv]?wnd|vind|anem|wspd|wdsp|wiatr|tuul|sknt)"
    r"|\b(ws|wsp|awnd|vent|vento|viento|ff)\b|风速|風速|ветр|רוח|رياح"
)
_RUN_TOGETHER = re.compile(
    r"(?<=[a-z])(?=(?:std|max|min|avg)\b)|(?<=\b(?:max|min|avg))(?=wind|speed|gust)"
)
SPEED = re.compile(r"speed|\b(spd|vel|sped)\b|veloc|vitesse|geschw|snelheid|hastighet")
GUST = re.compile(r"gust|\b(raj|rajada|racha|rafaga|rafale|raffica|boe|boen|windboe|windstoot)|משב")
PEAK = re.compile(r"\b(max|maxim\w+|hi|high|highest|peak|fastest)\b")
DEVIATION = re.compile(r"\b(sd|std|stdev|stddev|sigma|dev|deviation)\b")
MEAN = re.compile(r"\b(avg|ave|average|mean|med|media|moy|moyenne|mittel)\b|\bs wvt\b")
NOT_A_SPEED = re.compile(
    r"richt|riktning|כיוון|اتجاه|chill|winddir|windrun|\b(dir|direc|direz|temp|qual|turbul|uncert|vert|minim)"
    r"|\b(wd|run|deg|degrees?|samp|samples|tx|source|flag|qc|count|rotor|rpm|shaft|pump|sound|ti"
    r"|power|vane|low|lull|diag|time|bearing|height|sector|rumbo|status|uz|ux|uy|u z|d 1)\b"
    r"|(?<!\d )(?<!ten )\bmin\b"
)
TIME = re.compile(
    r"time|date|stamp|epoch|unix|yyyy|aaaamm|datum|zeit|fecha|\b(data|hora|heure|ts|dt|utc|created|day)\b"
)
HOUR = re.compile(r"(time|hour|hr|hh|hhmm|hora|heure|stunde|uhrzeit|zeit|tid)\b")
CALENDAR = (
    re.compile(r"(year|yr|yy|(.* in )?yyyy|ano|jahr|annee)( yr)?$"),
    re.compile(r"(month|mo|mon|mm|mes|monat|mois)( mo)?$"),
    re.compile(r"(day|dy|dd|dia|tag|jour)( dy)?$"),
    re.compile(r"(hour|hr|hh|hh 24|hora|stunde|heure|time)( utc| hr)?$"),
    re.compile(r"(minute|min|mi|mn|minuto|mm|mm mn|mi format .*)$"),
    re.compile(r"(second|sec|ss)$"),
)


@dataclass(frozen=True)
class Column:
    """`unit` and `detail` come from outside the name: other header rows, a legend or the cells."""

    name: str
    unit: str = ""
    detail: str = ""

    @cached_property
    def words(self) -> str:
        # HOBO software appends serial numbers and the owner's labels, which may say anything.
        name = re.sub(r"\([^()]*S/N.*|(?<=,)([^,]*),.*", r"\1", self.name[:200])
        return words(f"{name} {self.detail}")

    @cached_property
    def speed_unit(self) -> str | None:
        return speed_unit(self.unit) or speed_unit(self.name) or speed_unit(self.detail)


def plain(text: str) -> str:
    """Without accents, full-width forms or spare spaces."""
    letters = unicodedata.normalize("NFKD", text[:200])
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def words(text: str) -> str:
    """`Spd80mNStd` gives "spd 80 m n std"."""
    found = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_]+", plain(text))
    return _RUN_TOGETHER.sub(" ", " ".join(found).lower())


def is_about_wind(text: str) -> bool:
    return bool(_WIND.search(words(text)))


def speed_unit(text: str) -> str | None:
    """The last unit of speed that the text names, as a key of M_S_PER_UNIT."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain(text)).lower()
    found = [match.lastindex for match in _SPEED_UNIT.finditer(spaced) if match.lastindex]
    return list(_SPEED_UNITS)[found[-1] - 1] if found else None
