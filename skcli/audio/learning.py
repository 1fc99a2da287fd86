"""Learns a codebook by k-means on a sample of frames whose size does not depend on the audio's."""

import threading
from collections.abc import Sequence

import numpy as np
from threadpoolctl import threadpool_limits

from skcli.audio.clips import Clip
from skcli.audio.codebook import Codebook
from skcli.audio.mfcc import COEFFICIENTS, highest_frequency, mfcc
from skcli.errors import InputError, counted, first_few, warn
from skcli.runtime.arrays import Floats
from skcli.runtime.extras import require
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool

_FRAMES_PER_SYMBOL = 64
_FEWEST_FRAMES = 20_000
# More rounds, or a start chosen among all frames, take several times as long and gain under 1%.
_ITERATIONS = 20
_STARTS_PER_SYMBOL = 8
# Frames that agree to this many decimals are one frame: what differs is rounding.
_DECIMALS = 6


class FrameSample:
    """A uniform sample: each frame draws a random key, and those with the lowest keys stay.

    The result does not depend on the order in which frames arrive, so threads can share it.
    """

    def __init__(self, size: int) -> None:
        self.seen = 0
        self._size, self._held, self._bar = size, 0, np.inf
        self._keys, self._frames = np.empty(2 * size), np.empty((2 * size, COEFFICIENTS))
        self._lock = threading.Lock()

    def add(self, frames: Floats, keys: Floats) -> None:
        with self._lock:
            self.seen += len(keys)
            wanted = np.flatnonzero(keys < self._bar)
            for start in range(0, len(wanted), self._size):
                chosen = wanted[start : start + self._size]
                if self._held + len(chosen) > len(self._keys):
                    self._thin()
                room = slice(self._held, self._held + len(chosen))
                self._keys[room], self._frames[room] = keys[chosen], frames[chosen]
                self._held = room.stop

    def frames(self) -> Floats:
        self._thin()
        return self._frames[: self._held]

    def _thin(self) -> None:
        lowest = np.argsort(self._keys[: self._held])[: self._size]
        self._held = len(lowest)
        self._keys[: self._held], self._frames[: self._held] = (
            self._keys[lowest],
            self._frames[lowest],
        )
        if self._held == self._size:
            self._bar = self._keys[self._held - 1]


def learn_codebook(
    clips: Sequence[Clip], size: int, seed: int, thread_pool: ThreadPool, progress: Progress
) -> Codebook:
    cluster = require("sklearn.cluster", "audio", "learning a codebook")
    # Only the band that every clip has: otherwise the symbols would tell the sample rate.
    top_frequency = highest_frequency(min(clip.rate for clip in clips))
    sample = FrameSample(max(_FEWEST_FRAMES, _FRAMES_PER_SYMBOL * size))

    def add_clip(number: int) -> None:
        clip, random = clips[number], np.random.default_rng([seed, number])
        for frames in mfcc(clip.blocks(), clip.rate, top_frequency):
            sample.add(frames, random.random(len(frames)))

    for _ in thread_pool.finishing(add_clip, range(len(clips))):
        progress.advance(1)
    if not sample.seen:
        names = first_few([clip.name for clip in clips])
        raise InputError(names, "there are no samples to learn a codebook from.")

    frames, repeats = np.unique(sample.frames().round(_DECIMALS), axis=0, return_counts=True)
    if len(frames) < size:
        warn(
            f"the audio has only {counted(len(frames), 'distinct frame')}, so the codebook has "
            f"that many symbols instead of {size:,}. Use more audio or a smaller --codebook-size."
        )
    if len(frames) <= size:
        return Codebook(frames, top_frequency, seed, sample.seen)

    random_state = np.random.RandomState(np.random.MT19937(seed))
    few = random_state.permutation(len(frames))[: max(1024, _STARTS_PER_SYMBOL * size)]
    # With more threads, sums are taken in a varying order and one seed gives several codebooks.
    with threadpool_limits(1):
        start, _ = cluster.kmeans_plusplus(
            frames[few], size, sample_weight=repeats[few], random_state=random_state
        )
        means = cluster.KMeans(size, init=start, n_init=1, max_iter=_ITERATIONS)
        means.fit(frames, sample_weight=repeats)
    return Codebook(means.cluster_centers_, top_frequency, seed, sample.seen)
