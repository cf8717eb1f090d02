import math

import numpy as np
import pytest
from scipy.stats import CensoredData, weibull_min

from windpump.maintenance.learning import Spell, learn
from windpump.maintenance.weibull import STARTING_LAW


def lives(median, shape, count, seed=1):
    return median / math.log(2) ** (1 / shape) * np.random.default_rng(seed).weibull(shape, count)


def test_much_evidence_gives_scipys_censored_fit():
    true = lives(0.6, 3.0, 1000)
    ends, failed = np.minimum(true, 0.7), true < 0.7
    law = learn([Spell(0, end, broke) for end, broke in zip(ends, failed, strict=True)])
    peer = weibull_min(*weibull_min.fit(CensoredData.right_censored(ends, ~failed), floc=0))
    ours = [law.age.quantile(share) for share in (0.1, 0.5, 0.9)]
    assert ours == pytest.approx(peer.ppf([0.1, 0.5, 0.9]), rel=0.02)
    assert (law.failures, law.unfailed) == (failed.sum(), (~failed).sum())
    assert law.use == STARTING_LAW.use


def test_calm_and_windy_sites_tell_use_from_age():
    pace = np.random.default_rng(3).uniform(0.05, 0.8, 600)
    ages = np.minimum(lives(0.5, 3.5, 600) / pace, lives(2.0, 3.5, 600, seed=2))
    law = learn([Spell(use, age, True) for use, age in zip(ages * pace, ages, strict=True)])
    assert (law.use.median, law.age.median) == pytest.approx((0.5, 2.0), rel=0.08)


def test_parts_first_seen_half_worn_do_not_flatter_the_life():
    survivors = [life for life in lives(1.0, 3.5, 900) if life > 0.9]
    assert np.median(survivors) > 1.15
    law = learn([Spell(life, 0, True, used_before=0.9) for life in survivors])
    assert law.use.median == pytest.approx(1.0, rel=0.08)


def test_thin_evidence_moves_little():
    young = learn([Spell(0.1, 0.1, False)] * 20)
    assert (young.use, young.unfailed) == (STARTING_LAW.use, 20)
    assert learn([Spell(0.03, 0.02, True)]).use.median > 0.75


def test_survivors_alone_lengthen_the_life():
    assert learn([Spell(1.5, 0, False)] * 10).use.quantile(0.1) > 1.4
