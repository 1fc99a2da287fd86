#!/usr/bin/env bash
# Runs the tests with every declared dependency at its lowest bound. Arguments after the first go to
# pytest. The extensions use no library's C interface, so the checkout's build serves.
set -euo pipefail
bin=$1
shift
lowest=$PWD/build/lowest
"$bin/python" -m venv "$lowest"
"$bin/python" - >"$lowest/requirements.txt" <<'END'
import tomllib

with open("pyproject.toml", "rb") as file:
    project = tomllib.load(file)["project"]
extras = project["optional-dependencies"]
needs = project["dependencies"] + [one for name in extras.keys() - {"all", "dev", "docs"} for one in extras[name]]
assert all(">=" in one for one in needs), "every dependency needs a lowest bound"
print(*sorted({one.replace(">=", "==") for one in needs}), sep="\n")
END
"$lowest/bin/pip" --quiet install --no-compile --requirement "$lowest/requirements.txt" \
    hypothesis openpyxl polars pytest pytest-xdist "setuptools>=77" "Cython>=3.1"
PYTHONWARNINGS=ignore SKCLI_BUILD_ONLY=none \
    "$lowest/bin/pip" --quiet install --no-deps --no-build-isolation --editable .
# These two hold what today's libraries gave: HDF5's offset in a stopped run's file, which starts afresh
# under another, and the folds of GroupKFold, which older versions fill in another order.
"$lowest/bin/pytest" --quiet --numprocesses auto --maxprocesses 8 --dist worksteal \
    --deselect tests/engine/test_resume.py::test_a_run_that_the_first_release_began_is_carried_on \
    --deselect "tests/test_docs.py::test_examples_run_and_give_what_is_shown[molecules.md]" "$@"
