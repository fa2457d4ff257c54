"""A hazard does not open green above a part that alone exceeds its THR."""

import pytest
from support import Site, text_of, write_case

# The THR and rate of the whole, those of its part, and whether the whole is green.
FAMILIES = {
    "above": ("1e-7/h", "1e-9/h", "1e-5/h", "1e-6/h", False),
    "equal": ("1e-7/h", "1e-7/h", "1e-5/h", "1e-7/h", True),
    "yearly-above": ("1e-7/h", "1e-9/h", "1/year", "8.77e-4/year", False),  # 1e-7 × 8760 = 8.76e-4
    "yearly-below": ("1e-7/h", "1e-7/h", "1/year", "8.75e-4/year", True),
    "shared-factor": ("1e-7/h", "p * 1e-7/h", "1e-5/h", "p * often", False),
    "calculated": ("1e-7/h", "p * p * often", "1e-5/h", "p * often", True),
    "allotted": ("target", "1e-9/h", "target / p", "1e-6/h", True),
}
YAML = """\
parameters:
  p: {value: 0.01, source: Design}
  often: {value: 1e-4/h, source: Records}
  target: {value: 1e-7/h, source: Authority}
hazards:
"""
SETTLED = "status: closed, principle: explicit-risk"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    yaml = YAML
    for key, (thr, rate, its_thr, its_rate, _) in FAMILIES.items():
        yaml += f"  W-{key}: {{{SETTLED}, thr: {thr}, rate: {rate}}}\n"
        yaml += f"  P-{key}: {{{SETTLED}, thr: {its_thr}, rate: {its_rate}, parent: W-{key}}}\n"
    return Site(write_case(tmp_path_factory.mktemp("parents") / "demo", yaml=yaml))


@pytest.mark.parametrize("key", FAMILIES)
def test_a_part_is_held_against_the_thr_of_the_whole(site, key):
    is_green = FAMILIES[key][-1]
    [box] = site.page(f"items/W-{key}").find_class("sc-answer")
    assert ("sc-shown" in box.classes) == is_green
    assert (f"P-{key} exceeds the THR of W-{key}" in text_of(box)) != is_green
