"""Gradient descent on the stored examples."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import avg_pool1d, cross_entropy

from kcsr._auto.finding.network import KINDS, Hints
from kcsr._auto.finding.search import WORTH_A_LOOK
from kcsr._auto.finding.windows import BLOCKS
from kcsr._core.progress import progress_bar
from kcsr.harness._store.files import atomic
from training.examples import kernels_beside
from training.model import WIDTH, Batch, Network
from training.muon import Muon
from training.signals.chance import Chance

STRETCHES = (3, 11)  # boundaries whose counts are judged together: a near miss is half a hit
SUREST = 0.1  # a false alarm that leaves less doubt costs linearly more, and not without bound
FINER, HEAVIEST = 0.5, 4.0  # a finer window's weight beside the first, and the most for a rare one
SAVED_EVERY = 250  # steps
IS_BFLOAT_FAST = torch.cpu._is_avx512_bf16_supported()


class Chain(NamedTuple):
    """A recording's windows, and the kernels' measures of the first few."""

    windows: np.ndarray
    kernels: np.ndarray


class Examples:
    def __init__(self, paths: Sequence[Path]) -> None:
        self.recordings: list[Chain] = []
        for path in paths:
            windows, kernels = (
                np.asarray(np.load(one, mmap_mode="r")) for one in (path, kernels_beside(path))
            )
            firsts = np.flatnonzero(windows["depth"] == 0)[1:]
            of_kernels = np.split(kernels, windows["has_kernels"].cumsum()[firsts - 1])
            self.recordings += map(Chain, np.split(windows, firsts), of_kernels)

    def new_network(self) -> Network:
        some = self.recordings[:: 1 + len(self.recordings) // 1000]
        ends = [one.windows[0]["blocks"] + 1 for one in some]
        local = [one.windows[-1]["local"][:end] for one, end in zip(some, ends, strict=True)]
        kernels = [one.kernels[-1, :end] for one, end in zip(some, ends, strict=True)]
        return Network(np.vstack(local, dtype=float), np.vstack(kernels, dtype=float))


def fit(
    network: Network,
    sources: Sequence[tuple[Examples, int]],
    steps: int,
    rate: float,
    seed: int,
    checkpoint: Path,
) -> None:
    """Each step takes so many recordings from each source. It carries on from the checkpoint."""
    matrices = [p for p in network.parameters() if p.ndim == 2 and min(p.shape) >= WIDTH]
    others = [p for p in network.parameters() if all(p is not matrix for matrix in matrices)]
    optimisers = [Muon(matrices), torch.optim.Adam(others, fused=True)]
    parts, done = [network, *optimisers], 0
    if checkpoint.exists():
        done, *states = torch.load(checkpoint)
        for part, state in zip(parts, states, strict=True):
            part.load_state_dict(state)
    recent = 0.0
    with progress_bar(checkpoint.stem, steps - done) as bar:
        for step in range(done, steps):
            rng = Chance(seed, step)
            batch = [
                examples.recordings[index]
                for examples, count in sources
                for index in rng.integers(len(examples.recordings), size=count)
            ]
            network.zero_grad()
            with torch.autocast("cpu", enabled=IS_BFLOAT_FAST):
                loss = torch.stack([*_losses(network, batch, rng)]).sum() / len(batch)
            loss.backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 3.0)
            for optimiser in optimisers:
                optimiser.param_groups[0]["lr"] = rate * min(
                    (step + 1) / 40, 1, 1.5 * (1 - step / steps)
                )
                optimiser.step()
            recent += (loss.item() - recent) / min(step - done + 1, SAVED_EVERY)
            bar.set_postfix(loss=f"{recent:.3f}", refresh=False)
            bar.update()
            if (step + 1) % SAVED_EVERY == 0 or step + 1 == steps:
                with atomic(checkpoint) as temporary:
                    torch.save([step + 1, *(part.state_dict() for part in parts)], temporary)


def _losses(network: Network, chains: list[Chain], rng: Chance) -> Iterator[Tensor]:
    """Depth by depth. Half of the recordings run backwards."""
    hints = [_draw_hints(one.windows[0], rng) for one in chains]
    is_turned, dtype = rng.random(len(chains)) < 0.5, torch.get_autocast_dtype("cpu")
    dtype = dtype if torch.is_autocast_enabled("cpu") else torch.float32
    outer, weights = list(range(len(chains))), torch.ones(len(chains))
    wanted = torch.zeros(0)  # for each boundary of the outer windows, how far it asks for a look
    for depth in range(max(len(one.windows) for one in chains)):
        rows = [row for row in outer if len(chains[row].windows) > depth]
        rows.sort(key=lambda row: len(chains[row].kernels) <= depth)
        field = _fields([chains[row] for row in rows], depth, is_turned[rows])
        present = (torch.arange(BLOCKS + 1) <= field["blocks"][:, None]).to(dtype)[..., None]
        said = np.array([hints[row].encoded(chains[row].windows[depth]["size"]) for row in rows])
        batch = Batch(
            field["local"], field.get("kernels"), present, field["size"], torch.tensor(said)
        )
        if depth == 0:
            odds, hidden = network(batch, None)
            kinds = network.kinds(hidden, present)
            yield 0.2 * cross_entropy(kinds, field["kind"], reduction="sum")
        else:
            among = torch.tensor([outer.index(row) for row in rows])
            odds, hidden = network(batch, _inherit(odds[among], hidden[among], field["in_outer"]))
            # A window counts as far as the search would read it. That rests on the outer window's
            # answer and not on the truth, or it would teach that a closer look always finds a cut.
            asking = wanted[among]
            share = ((asking * field["replaces"]).sum(1) + 0.002) / (asking.sum(1) + 0.1)
            weights = (weights[among] * share / field["chance"].float()).clamp(max=HEAVIEST)
        rates = field["size"][:, None] * odds.sigmoid() * present[..., 0]
        outer, wanted = rows, rates.detach() * (rates > WORTH_A_LOOK / 2) * field["is_own"]
        # Else the windows with most cuts would decide everything.
        importance = (4 / (4 + field["counts"].sum(dim=1))) ** 0.5 * (FINER if depth else 1)
        yield (weights * importance * _count_loss(rates, field["counts"])).sum()


def _fields(chains: list[Chain], depth: int, is_turned: np.ndarray) -> dict[str, Tensor]:
    windows = [one.windows[depth] for one in chains]
    fields = {name: np.array([one[name] for one in windows]) for name in windows[0].dtype.names}
    if kernels := [one.kernels[depth] for one in chains if len(one.kernels) > depth]:
        fields["kernels"] = np.array(kernels)
    for row in np.flatnonzero(is_turned):
        own, outer = windows[row]["blocks"], chains[row].windows[depth - 1]["blocks"]
        for name, values in fields.items():
            if values.ndim > 1 and row < len(values):
                last = outer if name == "replaces" else own
                values[row, : last + 1] = values[row, last::-1]
        fields["in_outer"][row] = outer - fields["in_outer"][row]
    return {name: torch.from_numpy(values) for name, values in fields.items()}


def _count_loss(rates: Tensor, counts: Tensor) -> Tensor:
    """Poisson's loss teaches where the cuts are, but hardly minds if a sure one gets half its due.

    So each stretch of boundaries is also judged as a bet on whether it holds a cut.
    """
    total = _deviance(rates, counts).sum(dim=1)
    for width in STRETCHES:
        expected, true = (width * avg_pool1d(one, width, 1, width // 2) for one in (rates, counts))
        bet, won = 1e-7 + expected.clamp(max=1), true.clamp(max=1)
        against = (1 - bet).clamp(min=SUREST)
        lost = -won * bet.log() - (1 - won) * (against.log() - (bet + against - 1) / SUREST)
        beyond = _deviance(expected.clamp(min=1), true.clamp(min=1))
        total = total + (lost + beyond).sum(dim=1) / width
    return total / (1 + len(STRETCHES))


def _deviance(expected: Tensor, true: Tensor) -> Tensor:
    return expected - true + true * ((true + 1e-7) / (expected + 1e-7)).log()


def _inherit(odds: Tensor, hidden: Tensor, places: Tensor) -> tuple[Tensor, Tensor]:
    """The twin of kcsr._auto.finding.search.Level.at."""
    shares = (1 - (places[..., None] - torch.arange(BLOCKS + 1)).abs_()).relu_()
    return (shares * odds.detach()[:, None]).sum(dim=2), shares.to(hidden.dtype) @ hidden


def _draw_hints(window: np.ndarray, rng: Chance) -> Hints:
    """Mostly none. A user's guess of the size is often off by a factor of two."""
    kind = KINDS[window["kind"]] if rng.maybe(0.12) else None
    size = float(window["typical_size"])
    choices = [Hints(None, False, kind), Hints(size, True, kind)]
    choices.append(Hints(size * rng.lognormal(0, 0.5), False, kind))
    return rng.one_of(choices, [0.64, 0.22, 0.14])
