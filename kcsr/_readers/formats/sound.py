"""WAV, FLAC and OGG files, as MFCCs."""

from pathlib import Path

import numpy as np
import pandas as pd
import soundfile

from kcsr._readers import limits
from kcsr._readers.mfcc import HOP_SECONDS, mfcc
from kcsr._readers.table import Options, Table

BLOCK_FRAMES = 1 << 18


def read_sound(path: Path, options: Options) -> Table:
    try:
        with path.open("rb") as file, soundfile.SoundFile(file) as sound:
            limits.check_size("as one channel, the sound", 4 * sound.frames, limits.ARRAY_BYTES)
            samples = np.zeros(sound.frames, np.float32)
            for start in range(0, sound.frames, BLOCK_FRAMES):
                block = sound.read(BLOCK_FRAMES, "float32", always_2d=True)
                samples[start : start + len(block)] = block.mean(axis=1)
            rate, channels = sound.samplerate, sound.channels
    except soundfile.LibsndfileError as error:
        kind = {".flac": "FLAC", ".ogg": "OGG"}.get(path.suffix.lower(), "WAV")
        raise ValueError(f"it is damaged or no {kind} file ({error.error_string})") from error
    matrix = mfcc(samples, rate)
    frame = pd.DataFrame(matrix, copy=False).rename(columns="mfcc{}".format)
    frame["seconds"] = np.round(np.arange(len(matrix)) * HOP_SECONDS, 6)
    notes = [f"rows are MFCC frames, one every {HOP_SECONDS * 1000:g} ms"]
    notes += [f"its {channels} channels are averaged"] * (channels > 1)
    return Table(frame, notes, matrix_width=matrix.shape[1], all_features=True)
