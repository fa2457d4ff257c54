"""A short seeded run. The lower counts keep it from passing on refusals alone."""

from robustness import fuzzing


def test_a_random_program_is_refused_or_rendered(folder):
    sound = sum(fuzzing.exercise(fuzzing.random_program(folder, seed)) for seed in range(80))
    assert 10 < sound < 80


def test_a_damaged_case_is_refused_or_rendered(folder):
    sound = sum(fuzzing.exercise(fuzzing.damaged_case(folder, seed)) for seed in range(120))
    assert 5 < sound < 120


def test_margins_hold_when_put_back_in(folder):
    assert sum(fuzzing.margins_hold(fuzzing.random_program(folder, n)) for n in range(60)) > 5


def test_solved_bounds_hold_when_put_back_in(folder):
    assert sum(fuzzing.bound_holds(folder, seed) for seed in range(60)) > 5
