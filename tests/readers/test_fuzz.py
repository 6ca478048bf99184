"""A broken file gives sound features or a clear error."""

import random
import warnings
from pathlib import Path

import numpy as np
import pytest

from kcsr._readers.signal import read_signals
from kcsr._readers.table import Options

SAMPLES = [
    b"".join(path.read_bytes().splitlines(keepends=True)[:24])[:1500]
    for path in sorted(Path(__file__).with_name("cases").iterdir())
    if path.suffix not in (".mat", ".json")
] + [
    b"Datum;Zeit;Wert\n"
    + b"".join(b"%d.03.2024;9:%02d;1.2%02d,5 kg\n" % (i, i, i * 7 % 11) for i in range(1, 14)),
    b"".join(b"2024 %d %d 202401%02d Jan-%d %d\n" % (i, i, i, i, i * 5 % 7) for i in range(1, 12)),
    b"".join(b'{"t": %d, "v": {"x": [%d, 2.5]}, "s": "a"}\n' % (i, i * 5 % 7) for i in range(9)),
    b'{"a": %b, "b": %b}'
    % tuple(str([[t, t * 5 % 7] for t in range(first, 12)]).encode() for first in (0, 2)),
    b'{"columns": ["a", "b"], "index": [1, 2, 3], "data": [[1, 2], [4, 3], [0, null]]}',
]
PIECES = [
    *(bytes([letter]) for letter in b",;\t |\"'#\n\r\0\\-+.:eE09[]{}%/\xff\x0c\x1c"),
    *b"nan inf -inf 1e999 1e308 -1e308 -999 NA true Total null sep=; 1,234 5:01 24:00 Q9".split(),
    *b"2024-13-45 0000-00-00 20240101 time year month date id class label [] {} 1_0 W0".split(),
    *(
        text.encode()
        for text in ["\n\n", "\n# ", '""', "9" * 25, "9" * 400, "²", "٣", "\u2028", "−"]
    ),
]
OPTIONS = [
    *({"header": line} for line in (0, 1, 2, 30)),
    *({"missing": rule} for rule in ("keep", "drop", "interpolate")),
    *({option: "1"} for option in ("split", "pivot", "time_column", "label_column")),
    {"sort": True},
    {"transpose": True},
    {"columns": ["-1"]},
    {"decimal": ","},
    {"delimiter": "space"},
    {"missing_codes": ["-999", "0", "NA"]},
]


def broken(rng):
    data = bytearray(rng.choice(SAMPLES))
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        start, piece = rng.randrange(len(data) + 1), rng.choice(PIECES)
        match rng.randrange(6):
            case 0:
                del data[start:]
            case 1:
                data = data.replace(data[start : start + rng.randint(1, 4)] or b"0", piece)[:5000]
            case 2:
                data[start:start] = data[rng.randrange(start + 1) : start]
            case _:
                data[start : start + rng.choice([0, 1, 5])] = piece
    return data


def check_reading(path, options):
    """Sound features, or an error that the readers meant to raise."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            signals = read_signals(path, options)
        except ValueError as error:
            trace = error.__cause__.__traceback__ if error.__cause__ else error.__traceback__
            while trace.tb_next:
                trace = trace.tb_next
            source = Path(trace.tb_frame.f_code.co_filename).read_text().splitlines()
            assert "raise " in source[trace.tb_lineno - 1], error
            assert "kcsr" in trace.tb_frame.f_globals["__name__"], error
            return
        for signal in signals:
            is_hole = np.isnan(signal.features) & (options.missing == "keep")
            assert signal.features.size and (np.isfinite(signal.features) | is_hole).all()
            assert signal.clock is None or len(signal.clock) == len(signal.features)
            assert all([*signal.account(), *signal.suspicions.values()])
            assert isinstance(signal.time(signal.n_rows - 1), str | int | float | None)


def check(seed, path):
    rng = random.Random(seed)
    path.write_bytes(broken(rng))
    chosen = rng.sample(OPTIONS, rng.choice([0, 0, 1, 2]))
    options = Options(**{name: value for option in chosen for name, value in option.items()})
    check_reading(path, options)


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_broken_files(tmp_path, first):
    for seed in range(first, first + 100):
        check(seed, tmp_path / "a.csv")
