from dataclasses import replace

import numpy as np

from engine.model.plan import NOBODY, Iteration, Outset
from engine.views.history import loads, numbered, runner_up, set_sizes, votes


def step(sizes=(1,), cast=()):
    return Iteration("Voting", np.zeros(len(sizes), np.int32), np.array(sizes), 0.0, np.array(cast, np.int32))


def test_customers_are_counted_by_the_reps_that_they_have_left():
    table = set_sizes(numbered([step([9, 5, 4, 3, 2]), step([2, 1, 1, 1, 0])], None))
    assert table.to_numpy().tolist() == [[0, 1, 2, 2], [4, 1, 0, 0]]


def test_the_runner_up_has_the_most_votes_after_the_chosen_rep():
    history = [step(cast=[(0, 1, 3), (0, 2, 2), (0, 3, 1), (5, 3, 99)]), step(), step(cast=[(0, 1, 4)])]
    table = votes(history, 0)
    assert list(table.index) == [1, 3]
    assert runner_up(table, winner=1) == (2, 0.2)
    assert runner_up(table, winner=2) == (1, 0.7)


def test_there_is_no_runner_up_without_a_vote_for_another_rep():
    assert runner_up(votes([step(cast=[(0, 1, 3), (0, 2, 0)])], 0), winner=1) is None
    assert runner_up(votes([step()], 0), winner=1) is None


def test_the_outset_comes_before_step_one_and_has_no_leader():
    steps = numbered([step([2, 1])], Outset(np.array([9, 9])))
    assert set_sizes(steps)["5 or more"].to_dict() == {0: 2, 1: 0}
    assert set(steps[0].leader) == {NOBODY}


def test_loads_are_listed_by_step_and_steps_without_any_are_left_out():
    plain = Iteration("Voting", np.zeros(1, np.int32), np.ones(1, np.int32), 0.0, np.zeros((0, 3), np.int32))
    steps = {
        1: replace(plain, loads=np.array([[1.5, 0.5], [1.25, 0.75]])),
        2: plain,
        3: replace(plain, loads=np.ones((1, 2))),
    }
    assert loads(steps).reset_index().to_numpy().tolist() == [[1, 1.5, 0.5], [1, 1.25, 0.75], [3, 1, 1]]
    assert loads({1: plain}).empty
