# Every target does its own set-up in .venv. PYTHON picks the interpreter (3.11 or later).
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
PEERS := .venv-peers

CORE := $(VENV)/.built
FULL := $(VENV)/.full
DEV := $(VENV)/.dev
EXTENSION_SOURCES := $(shell find skcli_ext -name '*.pyx' -o -name '*.px[di]' -o -name '*.h')

# Installs dependencies and links the checkout. The extensions are left to build_ext, which
# recompiles only what changed.
link = PYTHONWARNINGS=ignore SKCLI_BUILD_ONLY=none $(PIP) install --no-build-isolation --editable "$(1)"

.PHONY: demo main-job-loops build wheel docs test lint sanitize check-package check-arm check-lowest peers bench bench-scale fit-costs clean

# The main job runs as soon as its own loops are compiled. The other kernels' follow.
demo: $(VENV)/.tools
	$(MAKE) --jobs 2 --no-print-directory $(VENV)/.installed main-job-loops
	$(BIN)/skcli kernel --algo approx-mismatch -k 16 -m 4 examples/proteins.fasta -o K.h5
	$(BIN)/skcli info K.h5
	@echo "K.h5 is ready. Now compiling the other kernels."
	@$(MAKE) --silent build >/dev/null

main-job-loops: $(VENV)/.tools
	SKCLI_BUILD_ONLY=anchors,hamming,kmer,matrix,orders,simd,sparse $(BIN)/python setup.py --quiet build_ext --inplace

build: $(CORE)

test: $(DEV)
	$(BIN)/python -m compileall -q skcli
	$(BIN)/pytest --quiet --numprocesses auto --maxprocesses 8 --dist worksteal

lint: $(DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(filter-out %.h,$(EXTENSION_SOURCES))
	$(BIN)/mypy
	$(BIN)/lint-imports

# One wheel for every Python from 3.11 on, tagged with the oldest Linux that can run it.
wheel: $(VENV)/.packaging
	rm -rf build/wheel
	SKCLI_STABLE_ABI=1 $(BIN)/python -m build --outdir build/wheel
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --strip --wheel-dir dist build/wheel/*.whl

docs: $(VENV)/.docs
	$(BIN)/mkdocs build --strict

sanitize: $(DEV)
	bash scripts/sanitize.sh $(abspath $(BIN))

check-arm: $(VENV)/.installed
	bash scripts/check_arm.sh $(abspath $(BIN)) $(TESTS)

check-lowest: $(CORE)
	bash scripts/check_lowest.sh $(abspath $(BIN)) $(TESTS)

check-package: $(VENV)/.packaging
	bash scripts/check_package.sh $(abspath $(BIN))

# Whole processes are timed as they run once installed, from compiled bytecode.
bench: $(FULL) peers
	$(BIN)/python -m compileall -q skcli
	$(BIN)/python -m scripts.bench $(SUITES)

bench-scale: $(FULL)
	$(BIN)/python -m scripts.bench scale

fit-costs: $(CORE)
	$(BIN)/python -m scripts.fit_costs $(FLAGS)

peers: $(PEERS)/.installed

clean:
	rm -rf build dist K.h5 $(CORE)
	find skcli_ext \( -name '*.so' -o -name '*.cpp' -o -name '*.c' \) -delete

$(VENV)/.tools:
	$(PYTHON) -m venv $(VENV)
	$(PIP) install --upgrade pip "setuptools>=77" "Cython>=3.1"
	touch $@

$(VENV)/.installed: pyproject.toml | $(VENV)/.tools
	$(call link,.)
	touch $@

$(CORE): $(VENV)/.installed setup.py $(EXTENSION_SOURCES)
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

$(VENV)/.packaging: $(VENV)/.installed
	$(PIP) install auditwheel build patchelf
	touch $@

$(VENV)/.docs: $(VENV)/.installed | $(CORE)
	$(call link,.[docs])
	touch $@

$(FULL): $(VENV)/.installed | $(CORE)
	$(call link,.[all])
	touch $@

$(DEV): $(VENV)/.installed | $(CORE)
	$(call link,.[dev])
	touch $@

# FastSK does not declare what it needs to build.
$(PEERS)/.installed: scripts/bench/peers/requirements.txt
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/pip --quiet install --upgrade pybind11 setuptools wheel
	$(PEERS)/bin/pip --quiet install --no-build-isolation --no-deps fastsk==0.0.2
	$(PEERS)/bin/pip --quiet install --no-deps graphkit-learn==0.2.1.post20240206154638
	$(PEERS)/bin/pip --quiet install --no-warn-conflicts --requirement $<
	touch $@

include reproduce.mk
