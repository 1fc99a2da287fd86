"""Builds every Cython module in skcli_ext/. The rest of the packaging is in pyproject.toml.

SKCLI_BUILD_ONLY=a,b builds just those folders. SKCLI_SANITIZE=1 adds AddressSanitizer and UBSan.
SKCLI_PORTABLE=1 leaves out the AVX and NEON code, as a build on any other CPU does.
SKCLI_STABLE_ABI=1 makes modules that every Python from 3.11 on can load.
"""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Cython's memoryview support, compiled once instead of into each module.
RUNTIME = "skcli_ext.memoryviews"

# No -march: one build must run on every node of a cluster, so vector code is chosen at run time.
# No fused multiply-add either, unless a loop asks for it: CPUs with and without must round alike.
compile_flags = ["-O3", "-g0", "-std=c++20", "-fno-math-errno", "-ffp-contract=off"]
link_flags = []
if os.environ.get("SKCLI_SANITIZE"):
    link_flags = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]
    compile_flags += ["-O1", "-g1", "-fno-omit-frame-pointer", "-fno-wrapv", *link_flags]
if os.environ.get("SKCLI_PORTABLE"):
    compile_flags.append("-DSKCLI_PORTABLE")
abi, wheel = {}, {}
if os.environ.get("SKCLI_STABLE_ABI"):
    abi = {"py_limited_api": True, "define_macros": [("Py_LIMITED_API", "0x030B0000")]}
    wheel = {"py_limited_api": "cp311"}


def headers_for(source: Path) -> list[str]:
    """Those of its own family, and the shared ones."""
    folders = {source.parent, Path("skcli_ext/simd"), Path("skcli_ext/structures")}
    return sorted(header.as_posix() for folder in folders for header in folder.rglob("*.h"))


jobs = min(os.cpu_count() or 1, 8)
only = set(filter(None, os.environ.get("SKCLI_BUILD_ONLY", "").split(",")))
extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        language="c++",
        include_dirs=["skcli_ext"],
        depends=headers_for(source),
        extra_compile_args=compile_flags,
        extra_link_args=link_flags,
        **abi,
    )
    for source in sorted(Path("skcli_ext").rglob("*.pyx"))
    if not only or source.parent.name in only
]
if extensions:
    extensions.append(Extension(RUNTIME, [], extra_compile_args=["-O2", "-g0"], **abi))

setup(
    ext_modules=cythonize(
        extensions,
        # No build_dir: Cython would copy headers there, and Clang would then include both copies.
        # Elsewhere than on Linux, each worker would run this file again.
        nthreads=jobs if sys.platform == "linux" else 0,
        cache=os.environ.get("CYTHON_CACHE_DIR", False),
        shared_utility_qualified_name=RUNTIME,
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "initializedcheck": False,
            "cdivision": True,
        },
    ),
    options={"build_ext": {"parallel": jobs}, "bdist_wheel": wheel},
)
