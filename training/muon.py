"""The optimiser Muon (Jordan and others, 2024), which learns in about half of Adam's steps.

PyTorch's own computes in bfloat16, which most processors only emulate.
"""

from collections.abc import Iterable

import torch
from torch import Tensor

MOMENTUM = 0.95
DECAY = 0.03
QUINTIC = (3.4445, -4.775, 2.0315)  # five rounds of it bring every singular value near 1


class Muon(torch.optim.Optimizer):
    def __init__(self, matrices: Iterable[Tensor]) -> None:
        super().__init__(matrices, {"lr": 0.0})

    @torch.no_grad()
    def step(self) -> None:  # type: ignore[override]
        rate = self.param_groups[0]["lr"]
        for matrix in self.param_groups[0]["params"]:
            if matrix.grad is not None:
                mean = self.state[matrix].setdefault("mean", torch.zeros_like(matrix))
                mean.lerp_(matrix.grad, 1 - MOMENTUM)
                direction = _orthogonal(matrix.grad.lerp(mean, MOMENTUM))
                # Scaled so that the rate means what it does for Adam.
                matrix -= rate * (DECAY * matrix + 0.2 * max(matrix.shape) ** 0.5 * direction)


def _orthogonal(wide: Tensor) -> Tensor:
    wide = wide / (wide.norm() + 1e-7)
    first, third, fifth = QUINTIC
    for _ in range(5):
        square = wide @ wide.T
        wide = torch.addmm(
            wide, square.addmm(square, square, beta=third, alpha=fifth), wide, beta=first
        )
    return wide
