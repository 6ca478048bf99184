"""The optimiser Muon (Jordan and others, 2024), which learns in about half of Adam's steps.

PyTorch's own takes one matrix at a time, and in bfloat16, which most processors only emulate.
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
        rate, by_shape = self.param_groups[0]["lr"], dict[torch.Size, list[Tensor]]()
        for matrix in self.param_groups[0]["params"]:
            if matrix.grad is not None:
                mean = self.state[matrix].setdefault("mean", torch.zeros_like(matrix))
                matrix.grad.lerp_(mean.lerp_(matrix.grad, 1 - MOMENTUM), MOMENTUM)
                by_shape.setdefault(matrix.shape, []).append(matrix)
        for shape, matrices in by_shape.items():
            directions = _orthogonal(torch.stack([one.grad for one in matrices]))  # type: ignore[misc]
            for matrix, direction in zip(matrices, directions, strict=True):
                # Scaled so that the rate means what it does for Adam.
                matrix.mul_(1 - rate * DECAY).sub_(direction, alpha=0.2 * rate * max(shape) ** 0.5)


def _orthogonal(wide: Tensor) -> Tensor:
    wide = wide / (wide.norm(dim=(1, 2), keepdim=True) + 1e-7)
    first, third, fifth = QUINTIC
    for _ in range(5):
        square = wide @ wide.mT
        wide = wide.baddbmm(
            square.baddbmm(square, square, beta=third, alpha=fifth), wide, beta=first
        )
    return wide
