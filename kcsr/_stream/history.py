"""The newest samples of a stream, addressed by their number since its start."""

import numpy as np

KEPT = 8192  # samples before the last piece


class History:
    def __init__(self) -> None:
        self.end = 0
        self._first, self._rows = 0, np.zeros(0)

    def append(self, piece: np.ndarray) -> None:
        """The rows move to a larger array now and then, and the old ones are left behind."""
        dtype = np.result_type(self._rows, piece) if self.end else piece.dtype
        if self.end - self._first + len(piece) > len(self._rows) or dtype != self._rows.dtype:
            kept = self[max(0, self.end - KEPT) : self.end] if self.end else piece[:0]
            room = np.zeros((len(piece) + len(kept) // 4, *piece.shape[1:]), dtype)
            self._first, self._rows = self.end - len(kept), np.concatenate([kept, room])
        self.end += len(piece)
        self[self.end - len(piece) : self.end][:] = piece

    def __getitem__(self, span: slice) -> np.ndarray:
        return self._rows[span.start - self._first : span.stop - self._first]
