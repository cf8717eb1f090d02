"""The page on the hotspot. It shows no key, password or network name."""

from pumpcore.messages import WHOLE_LIFE
from pumpnode.device import Device

# In the order of the states' numbers.
_HEADINGS = (
    "Starting",
    "Resting: not enough wind",
    "Pumping",
    "Turning, but no water",
    "Not turning in a good wind",
    "Turning too fast: keep away",
)
_PAGE = (
    '<!doctype html><html lang="en"><meta name="viewport" content="width=device-width">'
    '<meta http-equiv="refresh" content="5"><title>{0}</title>'
    '<body style="font:1.2em/1.5 sans-serif"><p>{0}<h1>{1}</h1><table>{2}</table>'
)


def status_page(device: Device, link_error: str) -> bytes:
    sampler, health = device.sampler, device.health()
    battery_mv = sampler.analog.latest.battery_mv
    rows = [
        ("Wind", f"{sampler.light.wind_m_s:.1f} m/s"),
        ("Rotor", f"{sampler.light.rpm:.0f} rpm"),
        ("Water", f"{sampler.profile.flow.reading(sampler.flow.rate_mhz):.1f} L/min"),
        ("Water expected", f"{sampler.light.expected_l_min:.1f} L/min"),
        ("Battery", "not measured" if battery_mv is None else f"{battery_mv / 1000:.1f} V"),
        ("Records not yet sent", str(health.backlog)),
        ("Link", link_error or "no fault"),
        ("Firmware", health.firmware),
    ]
    for name, wear in sorted(device.memory.totals.wear.items()):
        if wear * 100 >= WHOLE_LIFE:
            rows.append((name, f"{wear * 100 // WHOLE_LIFE} % worn"))
    table = "".join([f"<tr><td>{_text(name)}<td><b>{_text(value)}</b>" for name, value in rows])
    return _PAGE.format(_text(device.config.name), _HEADINGS[sampler.pump.state], table).encode()


def _text(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
