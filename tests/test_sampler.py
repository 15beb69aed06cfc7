import unittest

import dimod
import dimod.testing
import pytest

from maxcut_ta.sampler import MaxCutSampler


@dimod.testing.load_sampler_bqm_tests(MaxCutSampler)
class TestDimodsOwnChecks(unittest.TestCase):
    def test_api(self):
        dimod.testing.assert_sampler_api(MaxCutSampler())


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_it_finds_the_ground_state_and_bounds_it(vartype):
    model = dimod.generators.gnp_random_bqm(12, 0.5, vartype, random_state=1)
    model.add_linear_from(dict.fromkeys(model.variables, -0.7))
    samples, ground = (
        MaxCutSampler().sample(model, num_reads=2),
        dimod.ExactSolver().sample(model).first.energy,
    )
    assert len(samples) == 2
    assert samples.info["lower_bound"] - 1e-12 <= ground == pytest.approx(samples.first.energy)
