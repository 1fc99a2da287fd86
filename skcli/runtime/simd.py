"""Which vector instructions the compiled loops use."""

import os
from enum import IntEnum

from skcli.errors import UsageError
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


def vector_level() -> VectorLevel:
    """The CPU's best level, or the one that SKCLI_SIMD forces."""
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
