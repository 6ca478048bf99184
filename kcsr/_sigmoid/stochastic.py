"""Descent on minibatches (the paper's Algorithm 2), for one sequence or several."""

from dataclasses import dataclass, replace

import numpy as np

from kcsr._core.checks import check_choice, check_integer, check_memory
from kcsr._core.progress import progress_bar
from kcsr._sigmoid.base import SigmoidSegmenter, Solution
from kcsr._sigmoid.batch import BatchKernel, batch_bytes
from kcsr._sigmoid.batch_annealing import anneal_on_batches
from kcsr._sigmoid.estimate import estimate_bytes, estimate_objectives
from kcsr._sigmoid.minibatches import Minibatches
from kcsr._sigmoid.problem import Problem
from kcsr._sigmoid.relaxed import FLOAT32_REACH
from kcsr._sigmoid.step_rules import STEP_RULES


@dataclass(eq=False, repr=False, kw_only=True)
class StochasticSegmenter(SigmoidSegmenter):
    batch_size: int = 256
    n_epochs: int = 50
    step_rule: str = "line_search"

    def _solve(self, signals: list[np.ndarray]) -> np.ndarray:
        change_points = super()._solve(signals)
        self.objective_ = float(self.convergence_.min())
        return change_points

    def _check_own_arguments(self, n_samples: int, n_features: int) -> None:
        size = check_integer("batch_size", self.batch_size, minimum=2)
        check_integer("n_epochs", self.n_epochs)
        check_choice("step_rule", self.step_rule, STEP_RULES)
        needed = self._memory_needed(n_samples, n_features)
        check_memory(f"{type(self).__name__} with batch_size={size}", n_samples, needed)

    def _memory_needed(self, n_samples: int, n_features: int) -> int:
        """A minibatch, scoring the epochs, and the labels."""
        batch = batch_bytes(min(int(self.batch_size), n_samples), n_features)
        return batch + estimate_bytes(n_samples, n_features) + 8 * n_samples

    def _score(self, problem: Problem, change_points: np.ndarray) -> float:
        return float(estimate_objectives(problem, change_points[None])[0])

    def _descend(self, problem: Problem, rng: np.random.Generator) -> Solution:
        n = len(problem.X)
        size = min(int(self.batch_size), n)
        steps_per_epoch = -(-n // size)
        n_steps = int(self.n_epochs) * steps_per_epoch
        relaxation = replace(problem.relaxation, reach=FLOAT32_REACH)
        rule = STEP_RULES[self.step_rule](relaxation, self.step_size, n_steps)
        minibatches, batch = Minibatches(n, size, rng), BatchKernel(problem, size)

        gamma = anneal_on_batches(problem, rng) if self.anneal else problem.random_start(rng)
        candidates = [problem.change_points(gamma)]
        watched = None
        with progress_bar(type(self).__name__, n_steps) as bar:
            for step in range(1, n_steps + 1):
                if gamma is not watched:
                    minibatches.watch(relaxation.midpoints(gamma), relaxation.radius)
                    watched = gamma
                indices = minibatches.draw()
                if indices is not None:
                    batch.load(indices, indices + 1.0)
                    bar.update(step - bar.n)
                gamma = rule.step(gamma, None if indices is None else batch)
                if step % steps_per_epoch == 0:
                    candidates.append(problem.change_points(gamma))
        values = estimate_objectives(problem, np.array(candidates))
        return Solution(candidates[values.argmin()], values, n_steps)
