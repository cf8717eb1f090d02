"""The stiffness of a bolt, and of the members that it clamps."""

import math
from collections.abc import Iterator

from windpump.elements.bolted_joint import thread
from windpump.elements.catalogue import MM, MPA, row_named
from windpump.elements.sections import round_bar
from windpump.elements.tasks.bolted_joint_keys import Joint, Member
from windpump.elements.tasks.given import need, refuse_if

_CONE_SPREAD = 1.155  # 2 tan 30 degrees
_WASHER_FACE = 1.5  # bolt diameters


def grip_m(given: Joint) -> float:
    return sum(member.thickness_m for member in given.members)


def plain_shank_m(given: Joint, name: str) -> float:
    """From the standard length of thread."""
    if given.bolt_length_m is None:
        return grip_m(given)
    length_mm = round(given.bolt_length_m / MM, 6)
    if row_named("threads", name)["series"].startswith("metric"):
        extra_mm = 6.0 if length_mm <= 125 else 12 if length_mm <= 200 else 25
    else:
        extra_mm = 6.35 if length_mm <= 152.4 else 12.7
    return max(0.0, given.bolt_length_m - 2 * thread(name).diameter_m - extra_mm * MM)


def bolt_stiffness_n_m(given: Joint, name: str) -> float:
    size, shank_m = thread(name), min(plain_shank_m(given, name), grip_m(given))
    threaded_per_m = (grip_m(given) - shank_m) / size.stress_area_m2
    return given.bolt_modulus_pa / (shank_m / round_bar(size.diameter_m).area_m2 + threaded_per_m)


def member_stiffness_n_m(given: Joint, bolt_m: float) -> float:
    layers = [(m.thickness_m, _modulus_pa(m, n)) for n, m in enumerate(given.members)]
    if given.member_model == "filiz":
        return _filiz_n_m(layers, bolt_m)
    if given.member_model == "sleeve":
        pieces = [
            modulus_pa * _sleeve_area_m2(given.members[n], n, bolt_m) / thickness_m
            for n, (thickness_m, modulus_pa) in enumerate(layers)
        ]
    elif given.member_model == "separate-frusta":
        pieces = [_frustum_n_m(*layer, bolt_m, 0.0) for layer in layers]
    else:
        half_m = grip_m(given) / 2
        pieces = [*_cone_n_m(layers, bolt_m, half_m), *_cone_n_m(layers[::-1], bolt_m, half_m)]
    return 1 / sum(1 / piece for piece in pieces)


def _modulus_pa(member: Member, index: int) -> float:
    path = ("members", index, "elastic_modulus")
    if member.material is None:
        return need(member.elastic_modulus_pa, path, "a member with no material")
    is_twice = member.elastic_modulus_pa is not None
    refuse_if(is_twice, path, "cannot be given together with material. Keep one.")
    return float(row_named("gasket-materials", member.material)["elastic_modulus_MPa"]) * MPA


def _sleeve_area_m2(member: Member, index: int, bolt_m: float) -> float:
    path = ("members", index, "outer_diameter")
    outer_m = need(member.outer_diameter_m, path, "a sleeve")
    refuse_if(outer_m <= bolt_m, path, "must be more than the bolt's diameter.")
    return round_bar(outer_m, bolt_m).area_m2


def _frustum_n_m(thickness_m: float, modulus_pa: float, bolt_m: float, depth_m: float) -> float:
    small_m = _WASHER_FACE * bolt_m + _CONE_SPREAD * depth_m
    large_m = small_m + _CONE_SPREAD * thickness_m
    widening = (large_m - bolt_m) * (small_m + bolt_m) / ((large_m + bolt_m) * (small_m - bolt_m))
    return 0.5774 * math.pi * modulus_pa * bolt_m / math.log(widening)


def _cone_n_m(layers: list[tuple[float, float]], bolt_m: float, half_m: float) -> Iterator[float]:
    """The pieces of the cone from one end to the middle of the grip."""
    depth_m = 0.0
    for thickness_m, modulus_pa in layers:
        if (piece_m := min(thickness_m, half_m - depth_m)) > 1e-9 * half_m:
            yield _frustum_n_m(piece_m, modulus_pa, bolt_m, depth_m)
        depth_m += thickness_m


def _filiz_n_m(layers: list[tuple[float, float]], bolt_m: float) -> float:
    refuse_if(len(layers) != 2, "member_model", 'is for two members. Choose "frustum".')
    (thin_m, one_pa), (thick_m, other_pa) = sorted(layers)
    stoutness = bolt_m / (thin_m + thick_m)
    spread = math.exp((math.pi / 5 - (0.1 * stoutness) ** 2) * stoutness)
    series_pa = one_pa * other_pa / (one_pa + other_pa)
    return math.pi / 2 * bolt_m * series_pa * spread / (1 - (1 - thin_m / thick_m) ** 8)
