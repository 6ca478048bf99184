"""Gradient descent on the stored examples."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import avg_pool1d, cross_entropy

from kcsr._auto.blocks import BLOCKS
from kcsr._auto.network import KINDS, Hints
from kcsr._core.progress import progress_bar
from kcsr.harness._store.files import atomic
from training.model import Network
from training.muon import Muon
from training.signals.chance import Chance

STRETCHES = (3, 11)  # boundaries whose counts are judged together: a near miss is half a hit
SUREST = 0.1  # a false alarm that leaves less doubt costs linearly more, and not without bound
SAVED_EVERY = 250  # steps


class Examples:
    """Recordings from some files, each as the array of its windows."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.recordings: list[np.ndarray] = []
        for path in paths:
            windows = np.asarray(np.load(path, mmap_mode="r"))
            self.recordings += np.split(windows, np.flatnonzero(windows["depth"] == 0)[1:])

    def new_network(self) -> Network:
        windows = [one[-1] for one in self.recordings[:: 1 + len(self.recordings) // 1000]]
        rows = np.vstack([one["measures"][: one["blocks"] + 1] for one in windows], dtype=float)
        # As they will be stored.
        centre, scale = np.array([rows.mean(axis=0), rows.std(axis=0) + 0.02], np.float16)
        return Network(centre, scale)


def fit(
    network: Network,
    sources: Sequence[tuple[Examples, int]],
    steps: int,
    rate: float,
    seed: int,
    checkpoint: Path,
) -> None:
    """Each step takes so many recordings from each source. It carries on from the checkpoint."""
    matrices = [p for p in network.parameters() if p.ndim == 2 and len(p) > len(KINDS)]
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


def _losses(network: Network, batch: list[np.ndarray], rng: Chance) -> Iterator[Tensor]:
    """Depth by depth. Half of the recordings run backwards."""
    batch = sorted(batch, key=len, reverse=True)
    hints = [_draw_hints(one[0], rng) for one in batch]
    batch = [_reversed(one) if rng.maybe(0.5) else one for one in batch]
    # Else the recordings with most cuts would decide everything.
    importance = torch.tensor([(3 / (3 + one[0]["counts"].sum())) ** 0.5 for one in batch])
    for depth in range(len(batch[0])):
        windows = np.concatenate([one[depth : depth + 1] for one in batch])
        names = windows.dtype.names or ()
        field = {name: torch.tensor(windows[name].copy()).float() for name in names}
        present = (torch.arange(BLOCKS + 1) <= field["blocks"][:, None]).float()[..., None]
        sizes = windows["length"] / windows["blocks"]
        said = torch.tensor(np.array(list(map(Hints.encoded, hints, sizes))))
        if depth == 0:
            state = network(field["measures"], present, said, None)
            yield 0.2 * cross_entropy(
                network.kinds(state, present), field["kind"].long(), reduction="sum"
            )
        else:
            state = network(field["measures"], present, said, _inherit(state, field["in_outer"]))
        rates = state[..., 0].clamp(max=6).exp() * present[..., 0]
        weights = field["weight"] * importance[: len(windows)]
        yield weights @ _count_loss(rates, field["counts"])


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


def _inherit(state: Tensor, places: Tensor) -> Tensor:
    """The twin of kcsr._auto.zoom.inherit."""
    shares = (1 - (places[..., None] - torch.arange(BLOCKS + 1)).abs()).relu()
    inherited = shares @ state[: len(places)]
    finer = ((places[:, -1] - places[:, 0]) / BLOCKS).log()[:, None, None]
    return torch.cat([inherited[..., :1] + finer, inherited[..., 1:]], dim=2)


def _reversed(windows: np.ndarray) -> np.ndarray:
    turned, present = windows.copy(), windows["blocks"][0] + 1
    for name in ("measures", "counts", "in_outer"):
        turned[name][:, :present] = windows[name][:, :present][:, ::-1]
    turned["in_outer"] = BLOCKS - turned["in_outer"]
    return turned


def _draw_hints(window: np.ndarray, rng: Chance) -> Hints:
    """Mostly none. A user's guess of the size is often off by a factor of two."""
    kind = KINDS[window["kind"]] if rng.maybe(0.12) else None
    size = float(window["typical_size"])
    choices = [Hints(None, False, kind), Hints(size, True, kind)]
    choices.append(Hints(size * rng.lognormal(0, 0.5), False, kind))
    return rng.one_of(choices, [0.64, 0.22, 0.14])
