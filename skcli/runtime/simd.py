"""Which vector instructions the compiled loops use."""

import os
from collections.abc import Callable
from enum import IntEnum
from typing import Any

from numpy.typing import NDArray

from skcli.errors import UsageError, warn
from skcli_ext.simd.cpu import has_level


class VectorLevel(IntEnum):
    """The values are those of skcli_ext/simd/levels.h."""

    SCALAR = 0
    AVX2 = 1
    AVX512 = 2
    NEON = 3

    @property
    def bytes(self) -> int:
        """The width of its vectors. The scalar level has the compiler's generic ones."""
        return {VectorLevel.AVX2: 32, VectorLevel.AVX512: 64}.get(self, 16)


def available_levels() -> list[VectorLevel]:
    return [level for level in VectorLevel if has_level(level)]


#: Runs one family of loops on a small case at some level, and returns what they gave.
Trial = Callable[[VectorLevel], NDArray[Any]]

_passed: set[tuple[Trial, VectorLevel]] = set()
_failed: set[VectorLevel] = set()


def vector_level(trial: Trial | None = None) -> VectorLevel:
    """The CPU's best level, or the one that SKCLI_SIMD forces, or the next that passes the trial.

    Code that runs vector loops gives a trial; code that only predicts their time needs none.
    """
    wanted = _wanted_level()
    for level in reversed(available_levels()):
        if level <= wanted and level not in _failed and (trial is None or _passes(trial, level)):
            return level
    raise AssertionError("the scalar level never fails")


def _passes(trial: Trial, level: VectorLevel) -> bool:
    if level == VectorLevel.SCALAR or (trial, level) in _passed:
        return True
    expected = trial(VectorLevel.SCALAR)
    # Levels with a fused multiply-add round differently.
    if (abs(trial(level) - expected) <= 1e-12 * abs(expected)).all():
        _passed.add((trial, level))
        return True
    _failed.add(level)
    warn(
        f"the {level.name} loops ({trial.__name__}) give wrong values on this machine, so slower "
        "ones are used. Please report this, with your CPU and compiler."
    )
    return False


def _wanted_level() -> VectorLevel:
    forced = os.environ.get("SKCLI_SIMD", "").strip().lower()
    available = {level.name.lower(): level for level in available_levels()}
    if not forced:
        return max(available.values())
    if forced.upper() not in VectorLevel.__members__:
        raise UsageError(
            f"SKCLI_SIMD={forced} is not a vector level: use scalar, avx2, avx512 or neon."
        )
    if forced not in available:
        raise UsageError(
            f"SKCLI_SIMD={forced}, but this CPU and build have only {', '.join(available)}."
        )
    return available[forced]
