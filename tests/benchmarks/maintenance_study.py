"""200 simulated pumps for 10 years: windpump's schedule against replacing every 18 months.

Takes a seed as its argument. docs/maintenance.md gives the method.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.life_study import PARTS, Study

MEDIANS = (0.5, 1.0, 2.0)
POLICIES = ("windpump", "18 months", "ungrouped")


def run(case):
    median, policy, seed = case
    study = Study(policy, median, seed=seed)
    figures = {"learned": study.learned, "whole": study.whole, "rope": study.laws.get("rope")}
    if policy == "windpump":
        figures["held"] = {name: study.coverage([name]) for name in PARTS}
        figures["first"], figures["last"] = study.coverage()[0], study.coverage(which=-1)[0]
    return figures


def report(median, ours, fixed, alone):
    cost, whole_cost = (ours[span]["cost"] / fixed[span]["cost"] for span in ("learned", "whole"))
    failures = [each["learned"]["rope failures"] for each in (ours, fixed)]
    fewer_failures = 1 - failures[0] / failures[1]
    visits, jobs = ours["learned"]["visits"], alone["learned"]["jobs"]
    law, held = ours["rope"], ours["held"]
    each_part = ", ".join(f"{name} {share:.1%} of {count}" for name, (share, count) in held.items())
    checks = [
        (
            f"first range holds {ours['first']:.1%} ({each_part}); last range {ours['last']:.1%}",
            all(0.7 <= share <= 0.9 for share in (ours["first"], ours["last"], held["rope"][0])),
        ),
        (
            f"cost {ours['learned']['cost']:,.0f} against {fixed['learned']['cost']:,.0f}: "
            f"x{cost:.3f} (x{whole_cost:.3f} with the years of learning)",
            cost < 1,
        ),
        (
            f"rope failures {failures[0]} against {failures[1]}: {fewer_failures:.1%} fewer",
            median > 1 or fewer_failures >= 0.7,
        ),
        (
            f"{visits} visits against {jobs} jobs: {1 - visits / jobs:.1%} fewer",
            visits <= 0.7 * jobs,
        ),
    ]
    print(
        f"True median x{median}; learned x{law.use.median:.2f} by use, x{law.age.median:.2f} by age"
    )
    for text, met in checks:
        print(f"  {text}{'' if met else '  MISSED'}")
    return all(met for _, met in checks)


def main():
    seed = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    with ProcessPoolExecutor(2) as pool:
        results = pool.map(run, product(MEDIANS, POLICIES, [seed]))
        met = [report(median, *(next(results) for _ in POLICIES)) for median in MEDIANS]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
