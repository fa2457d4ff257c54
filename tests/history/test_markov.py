"""What a change to a Markov model does to reviews."""

import pytest
from history.reviews.test_reviews import suspects
from support import write

MODEL = """\
hazards: {H-9: {thr: 1e-3/h, rate: 1 / m.mttf}}
markov_models:
  m:
    states: {ok: , one: , both: {down: true}}
    transitions: [{from: ok, to: one, rate: 2e-5/h}, {from: one, to: both, rate: 1e-5/h}]
"""


@pytest.mark.parametrize(
    ("old", "new"),
    [("ok: , one: ,", "one: , ok: ,"), ("one: ,", "one: {down: true},"), ("2e-5/h", "3e-5/h")],
    ids=["first state", "down state", "rate"],
)
def test_it_makes_the_hazard_suspect(demo, old, new):
    write(demo.folder, {"markov.yaml": MODEL})
    demo.review()
    demo.edit("markov.yaml", old, new)
    assert set(suspects(demo)) == {"H-9"}
