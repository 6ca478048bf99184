"""The network in PyTorch, for batches. kcsr/_auto/network.py is its twin in NumPy."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import pad, rms_norm

from kcsr._auto.network import DILATIONS, KINDS, Hints

WIDTH = 48


class Network(nn.Module):
    centre: Tensor
    scale: Tensor

    def __init__(self, centre: np.ndarray, scale: np.ndarray) -> None:
        """The two arrays standardise the measures."""
        super().__init__()
        self.register_buffer("centre", torch.tensor(centre, dtype=torch.float32))
        self.register_buffer("scale", torch.tensor(scale, dtype=torch.float32))
        self.local = nn.Linear(len(centre), WIDTH)
        self.overall = nn.Linear(len(centre) + len(Hints().encoded(1)), WIDTH)
        self.inherited = nn.Linear(WIDTH, WIDTH)
        self.nearby = nn.ModuleList(nn.Linear(3 * WIDTH, WIDTH) for _ in DILATIONS)
        self.pooled = nn.ModuleList(nn.Linear(2 * WIDTH, WIDTH) for _ in DILATIONS)
        self.mixed = nn.ModuleList(nn.Linear(WIDTH, WIDTH) for _ in DILATIONS)
        self.rate = nn.Linear(WIDTH, 1)
        self.kind = nn.Linear(WIDTH, len(KINDS))
        nn.init.zeros_(self.rate.weight)
        nn.init.constant_(self.rate.bias, -1.5)

    def forward(
        self, measures: Tensor, present: Tensor, hints: Tensor, inherited: Tensor | None
    ) -> Tensor:
        """`present` is 0 for the padding behind a window of few blocks, and else 1."""
        inputs = (measures - self.centre) / self.scale
        overall = self.overall(torch.cat([_mean(inputs, present), hints], dim=1))
        hidden = self.local(inputs) + overall[:, None]
        if inherited is not None:
            hidden = hidden + self.inherited(_normalised(inherited[..., 1:]))
        for index, dilation in enumerate(DILATIONS):
            seen = _normalised(hidden) * present
            padded = pad(seen, (0, 0, dilation, dilation))
            nearby = torch.cat([padded[:, : -2 * dilation], seen, padded[:, 2 * dilation :]], 2)
            highest = (seen + 1e3 * (present - 1)).max(dim=1).values
            overall = self.pooled[index](torch.cat([_mean(seen, present), highest], dim=1))
            inner = self.nearby[index](nearby) + overall[:, None]
            hidden = hidden + self.mixed[index](inner.relu())
        log_rates = self.rate(hidden)
        if inherited is not None:
            log_rates = log_rates + inherited[..., :1].detach()
        return torch.cat([log_rates, hidden], dim=2)

    def kinds(self, state: Tensor, present: Tensor) -> Tensor:
        return self.kind(_mean(_normalised(state[..., 1:]), present))

    def weights(self) -> dict[str, np.ndarray]:
        return {name: values.numpy().copy() for name, values in self.state_dict().items()}


def _mean(values: Tensor, present: Tensor) -> Tensor:
    return (present.mT @ values)[:, 0] / present.sum(dim=1)


def _normalised(hidden: Tensor) -> Tensor:
    return rms_norm(hidden, (WIDTH,), eps=1e-5)
