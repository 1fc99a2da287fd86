import os
import platform
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from skcli.runtime.simd import VectorLevel, available_levels

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public datasets."""
    root = os.environ.get("SKCLI_DATA")
    if not root or not Path(root).is_dir():
        pytest.skip("needs the public datasets: set SKCLI_DATA (see make data)")
    return Path(root).resolve()


# A level that this kind of CPU can have, but this one lacks, shows as skipped.
FOREIGN = (
    {VectorLevel.AVX2, VectorLevel.AVX512} if platform.machine() != "x86_64" else {VectorLevel.NEON}
)


@pytest.fixture(params=sorted(set(VectorLevel) - FOREIGN), ids=lambda level: level.name.lower())
def vector_level(request, monkeypatch):
    """Runs the test once at each vector level."""
    if request.param not in available_levels():
        pytest.skip(f"this CPU or build has no {request.param.name}")
    monkeypatch.setenv("SKCLI_SIMD", request.param.name.lower())
    return request.param


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command in this process, inside tmp_path. The result has exit_code, stdout, stderr."""
    from click.testing import CliRunner

    from skcli.cli.main import skcli

    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=None, status=0):
        words = [str(argument) for argument in arguments]
        result = CliRunner().invoke(skcli, words, input=stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run
