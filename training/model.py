"""The network in PyTorch. kcsr/_auto/finding/network.py is its twin in NumPy."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import conv2d, layer_norm, max_pool2d

from kcsr._auto.finding.network import DILATIONS, DOUBT, KINDS, Hints

WIDTH = 64


class Batch(NamedTuple):
    """Windows of one depth. Those with kernels come first."""

    local: Tensor
    kernels: Tensor | None
    present: Tensor  # 0 for the padding behind a window of few blocks, and else 1
    sizes: Tensor
    hints: Tensor


class Input(nn.Module):
    centre: Tensor
    scale: Tensor

    def __init__(self, examples: np.ndarray) -> None:
        """The examples, of shape (rows, measures), standardise the measures."""
        super().__init__()
        for name, values in ("centre", examples.mean(0)), ("scale", examples.std(0) + 0.1):
            self.register_buffer(name, torch.tensor(values).half().float())  # as it will be stored
        self.each = nn.Linear(examples.shape[1], WIDTH)
        self.overall = nn.Linear(examples.shape[1], WIDTH)

    def forward(self, measures: Tensor, shares: Tensor) -> Tensor:
        inputs = measures.to(shares.dtype).sub(self.centre.to(shares.dtype))
        inputs *= (1 / self.scale).to(shares.dtype)
        return self.each(inputs) + self.overall(shares[: len(inputs)] @ inputs)


class Network(nn.Module):
    def __init__(self, local: np.ndarray, kernels: np.ndarray) -> None:
        super().__init__()
        self.local, self.kernels = Input(local), Input(kernels)
        self.hints = nn.Linear(len(Hints().encoded(1)), WIDTH)
        self.inherited = nn.Linear(WIDTH, WIDTH)
        self.nearby = nn.ModuleList(nn.Linear(3 * WIDTH, WIDTH) for _ in DILATIONS)
        self.pooled = nn.ModuleList(nn.Linear(2 * WIDTH, WIDTH) for _ in DILATIONS)
        self.mixed = nn.ModuleList(nn.Linear(WIDTH, WIDTH) for _ in DILATIONS)
        self.odds = nn.Linear(WIDTH, 1)
        self.kind = nn.Linear(WIDTH, len(KINDS))
        nn.init.zeros_(self.odds.weight)
        nn.init.constant_(self.odds.bias, -1.5)

    def forward(
        self, batch: Batch, inherited: tuple[Tensor, Tensor] | None
    ) -> tuple[Tensor, Tensor]:
        """The state, as its log odds and the rest. It computes in the type of `batch.present`."""
        present, shares = batch.present, _shares(batch.present)
        hidden = self.local(batch.local, shares) + self.hints(batch.hints)[:, None]
        if batch.kernels is not None:
            hidden[: len(batch.kernels)] += self.kernels(batch.kernels, shares)
        if inherited is not None:
            hidden = hidden + self.inherited(_normalised(inherited[1]))
        for index, dilation in enumerate(DILATIONS):
            seen = _normalised(hidden) if inherited else _normalised(hidden) * present
            image, nearby = seen[:, None].permute(0, 3, 1, 2), self.nearby[index]
            highest = max_pool2d(image, image.shape[2:]).flatten(1).relu()
            overall = self.pooled[index](torch.cat([(shares @ seen)[:, 0], highest], dim=1))
            taps = nearby.weight.view(WIDTH, 1, 3, WIDTH).permute(0, 3, 1, 2)
            inner = conv2d(image, taps, None, 1, (0, dilation), (1, dilation)).permute(0, 2, 3, 1)
            inner = inner[:, 0] + (overall + nearby.bias.to(overall.dtype))[:, None]
            hidden = hidden + self.mixed[index](inner.relu_())
        prior = -batch.sizes.log()[:, None] if inherited is None else inherited[0].clamp(min=DOUBT)
        return self.odds(hidden)[..., 0].float() + prior, hidden

    def kinds(self, hidden: Tensor, present: Tensor) -> Tensor:
        return self.kind((_shares(present) @ _normalised(hidden))[:, 0]).float()

    def weights(self) -> dict[str, np.ndarray]:
        return {name: values.numpy().copy() for name, values in self.state_dict().items()}


def _shares(present: Tensor) -> Tensor:
    return present.mT / present.sum(dim=1, keepdim=True)


def _normalised(hidden: Tensor) -> Tensor:
    return layer_norm(hidden, (WIDTH,))
