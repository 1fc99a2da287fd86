"""Mel-frequency cepstral coefficients (Davis and Mermelstein 1980) of a stream of samples.

Nothing is resampled. Frames are set in seconds and filters in hertz, and energy is scaled to the
signal's own, so one sound gives nearly the same coefficients at every sample rate.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from skcli.runtime.arrays import Floats

FRAMES_PER_SECOND = 100
FRAME_SECONDS = 0.025
BANDS = 26
COEFFICIENTS = 13
HIGHEST_FREQUENCY = 8000.0

# Recorders and resamplers dull the last tenth below the Nyquist frequency, each in its own way.
_FAITHFUL_SHARE = 0.9
# About the energy of 16-bit rounding noise: digital silence and the quietest recording look alike.
_ENERGY_FLOOR = 1e-10


def highest_frequency(rate: int) -> float:
    """The top of the band that audio at this sample rate can serve."""
    return min(HIGHEST_FREQUENCY, _FAITHFUL_SHARE * rate / 2)


def mfcc(blocks: Iterable[Floats], rate: int, top_frequency: float) -> Iterator[Floats]:
    """Rows of coefficients, one for each frame."""
    analysis = _analysis(rate, top_frequency)
    for frames in _frames(blocks, rate, len(analysis.taper)):
        frames -= frames.mean(axis=1, keepdims=True)
        frames *= analysis.taper
        spectra = np.fft.rfft(frames)[:, : len(analysis.filters)]
        energies = (spectra.real**2 + spectra.imag**2) @ analysis.filters
        yield np.log(energies + _ENERGY_FLOOR) @ analysis.cosines


def _frames(blocks: Iterable[Floats], rate: int, length: int) -> Iterator[Floats]:
    """Every whole frame; for a clip shorter than a frame, one that is padded with silence."""
    held, held_from, done = np.empty(0), 0, 0
    for block in blocks:
        held = np.concatenate([held, block])
        # Frame i starts at sample i × rate // FRAMES_PER_SECOND, so steps never drift.
        last_start = held_from + len(held) - length
        ready = -(-(last_start + 1) * FRAMES_PER_SECOND // rate)
        if ready > done:
            starts = np.arange(done, ready + 1) * rate // FRAMES_PER_SECOND - held_from
            yield sliding_window_view(held, length)[starts[:-1]]
            held, held_from, done = held[starts[-1] :], held_from + int(starts[-1]), ready
    if len(held) and not done:
        before = (length - len(held)) // 2
        yield np.pad(held, (before, length - len(held) - before))[None]


@dataclass(frozen=True)
class _Analysis:
    taper: Floats
    #: From the powers of the spectrum's lower bins to the bands' energies.
    filters: Floats
    #: The orthonormal DCT-II, from log energies to coefficients.
    cosines: Floats


@lru_cache(maxsize=16)
def _analysis(rate: int, top_frequency: float) -> _Analysis:
    length = round(FRAME_SECONDS * rate)
    taper = np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2

    # Evenly spaced in mels, which are proportional to ln(1 + hertz / 700).
    edges = 700 * np.expm1(np.linspace(0, np.log1p(top_frequency / 700), BANDS + 2))
    frequencies = np.fft.rfftfreq(length, 1 / rate)
    frequencies = frequencies[frequencies <= top_frequency]
    triangles = [np.interp(frequencies, edges[b : b + 3], [0, 1, 0]) for b in range(BANDS)]
    filters = np.transpose(triangles) * 2 / (length * np.sum(taper**2))

    phases = np.outer(np.arange(BANDS) + 0.5, np.arange(COEFFICIENTS)) * np.pi / BANDS
    cosines = np.cos(phases) / np.linalg.norm(np.cos(phases), axis=0)
    return _Analysis(taper, filters, cosines)
