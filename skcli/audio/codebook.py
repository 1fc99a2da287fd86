"""A codebook: the frame that each symbol stands for."""

import hashlib
from dataclasses import dataclass, field

import numpy as np

from skcli.audio import mfcc
from skcli.errors import InputError
from skcli.files.container import read_container, write_container
from skcli.files.output import StrPath
from skcli.runtime.arrays import Floats, Int64s

# The version covers the whole analysis in mfcc.py: centres mean nothing under another.
FORMAT, VERSION = "skcli-codebook", 1
MAX_SIZE = 16_384

_DISTANCES_AT_ONCE = 1 << 17
# No frame comes near this, and its square is still finite.
_LARGEST_COEFFICIENT = 1e6


@dataclass(frozen=True)
class Codebook:
    #: A row of MFCCs for each symbol.
    centers: Floats = field(repr=False)
    #: The top of the band that the coefficients describe, in hertz.
    top_frequency: float
    seed: int
    #: How many frames the audio had from which it was learnt.
    frames: int

    def __len__(self) -> int:
        return len(self.centers)

    @property
    def fingerprint(self) -> str:
        """Equal for codebooks that give the same symbols."""
        numbers = np.append(self.centers, self.top_frequency).astype("<f8")
        return hashlib.sha256(numbers.tobytes()).hexdigest()[:16]

    def symbols(self, frames: Floats) -> Int64s:
        """Each frame's nearest centre."""
        half_norms = np.einsum("ij,ij->i", self.centers, self.centers) / 2
        step = _DISTANCES_AT_ONCE // len(self)
        nearest = np.empty(len(frames), dtype=np.int64)
        for start in range(0, len(frames), step):
            closeness = frames[start : start + step] @ self.centers.T
            closeness -= half_norms
            nearest[start : start + step] = closeness.argmax(axis=1)
        return nearest

    def save(self, path: StrPath) -> None:
        attributes = {
            "size": len(self),
            "top_frequency": self.top_frequency,
            "seed": self.seed,
            "frames": self.frames,
        }
        write_container(path, FORMAT, VERSION, attributes, {"centers": self.centers})

    @classmethod
    def load(cls, path: StrPath) -> "Codebook":
        stored = read_container(path, FORMAT, VERSION)
        centers = stored.contents.get("centers")
        top, seed, frames = map(stored.attributes.get, ("top_frequency", "seed", "frames"))
        if not (
            isinstance(centers, np.ndarray)
            and centers.dtype == np.float64
            and centers.shape[1:] == (mfcc.COEFFICIENTS,)
            and 1 <= len(centers) <= MAX_SIZE
            and np.all(np.abs(centers) < _LARGEST_COEFFICIENT)
            and isinstance(top, float)
            and 0 < top <= mfcc.HIGHEST_FREQUENCY
            and isinstance(seed, int)
            and isinstance(frames, int)
        ):
            raise InputError(stored.name, "is damaged: it does not hold a valid codebook.")
        return cls(centers, top, seed, frames)
