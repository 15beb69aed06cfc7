"""A dimod sampler. It needs the `dimod` extra: `from maxcut_ta.sampler import MaxCutSampler`."""

from typing import Any

from maxcut_ta.api.qubo import solve_qubo
from maxcut_ta.runtime.checks import check_type, check_whole

try:
    import dimod
except ImportError as error:
    raise ImportError('the sampler needs dimod: in the checkout, run pip install ".[dimod]"') from error


class MaxCutSampler(dimod.Sampler):
    """Minimises a binary quadratic model. `info` holds `lower_bound`, `bound_kind` and `optimal`.

    With `exact=True` or a `gap`, it holds `search` too.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {
            name: []
            for name in ("num_reads", "seed", "time_limit", "tol", "threads", "exact", "gap", "scheduler")
        }

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(self, bqm: Any, num_reads: int = 1, seed: int | None = 0, **settings: Any) -> Any:
        """Each read is a whole solve, with the next seed and a time limit of its own."""
        settings = self.remove_unknown_kwargs(**settings)
        check_type("bqm", bqm, dimod.BinaryQuadraticModel, "a dimod BinaryQuadraticModel")
        check_whole("num_reads", num_reads, 1)
        if seed is not None:
            check_whole("seed", seed, 0)
        results = [
            solve_qubo(bqm, seed=int(seed or 0) + read, keep_steps=False, **settings)
            for read in range(num_reads)
        ]
        tightest = max(results, key=lambda result: result.bound)
        info: dict[str, Any] = {
            "lower_bound": tightest.bound,
            "bound_kind": str(tightest.bound_kind),
            "optimal": any(result.optimal for result in results),
        }
        if tightest.search is not None:
            info["search"] = tightest.search.to_dict() | {"status": str(tightest.search.status)}
        return dimod.SampleSet.from_samples_bqm([result.x for result in results], bqm, info=info)
