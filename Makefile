# The first of these that is installed and can make an environment. ClaSP needs a Python below
# 3.13, and ruptures one below 3.14.
PYTHONS = python3.12 python3.11 python3.13
PYTHON ?= $(shell for one in $(PYTHONS); do $$one -c "import ensurepip" 2>/dev/null && echo $$one && exit; done; echo python3)
CORES ?= all
# Goes to Snakemake, as in: make reproduce ARGS="--config datasets=gsc seeds=0"
# To run everything anew: make compare ARGS=--rerun
ARGS ?=
# Goes to pytest, as in: make test PYTEST=tests/auto
PYTEST ?= -n auto --maxprocesses 4 --dist loadgroup

BIN = .venv/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
REPRODUCE = $(BIN)/python -m kcsr reproduce --cores $(CORES)
UV = VIRTUAL_ENV=.venv-lowest .venv-lowest/bin/uv --quiet pip
WORKFLOW_FILES = Snakefile workflow/Snakefile workflow/rules

.PHONY: reproduce compare learn live quick tune publish verify benchmark train test test-quick test-lowest lint docs examples clean

reproduce: .venv/.base
	$(REPRODUCE) $(ARGS)

quick: .venv/.base
	$(REPRODUCE) --configfile workflow/quick.yaml $(ARGS)

compare learn live tune verify: .venv/.base
	$(REPRODUCE) $@ $(ARGS)

publish: .venv/.base
	$(REPRODUCE) $@ $(ARGS)
	$(BIN)/python docs/excerpts.py

# The speeds are set against NumPy's, so OpenBLAS must be free to choose its best kernel.
benchmark: .venv/.base
	$(REPRODUCE) data compare_data learn_data
	env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE $(BIN)/python -m benchmarks

train: .venv-train/.base
	.venv-train/bin/python -m training $(ARGS)

test: .venv/.dev
	$(BIN)/python -m pytest $(PYTEST)

test-quick: .venv/.dev
	KCSR_MIRROR= $(BIN)/python -m pytest --quick -rfE $(PYTEST)

# All tests on the lowest Python, and the lowest version of each dependency, that pyproject.toml allows.
test-lowest: .venv-lowest/.dev
	.venv-lowest/bin/python -m pytest $(PYTEST)

lint: .venv/.dev
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/snakefmt --check $(WORKFLOW_FILES)

# From scratch, since Sphinx does not repeat the warnings of a page that has not changed.
docs: .venv/.docs
	rm -rf build/docs
	$(BIN)/python -m sphinx --quiet --fail-on-warning --doctree-dir build/docs/.doctrees docs build/docs
	@echo "Open build/docs/index.html"

# Runs the code in the pages, and rewrites the output and the pictures that they show.
examples: .venv/.base
	$(BIN)/python docs/examples.py README.md docs/*.md docs/tutorials/segment.md

# Everything a run wrote; the published run and the downloads stay.
clean:
	rm -rf .snakemake
	for folder in results figures; do \
	  [ ! -d $$folder ] || find $$folder -mindepth 1 -maxdepth 1 ! -name published -exec rm -rf {} +; \
	done

.venv/.base: pyproject.toml constraints.txt
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'kcsr needs Python 3.11 or later: make PYTHON=python3.12')"
	@$(BIN)/python -c "import pip" 2>/dev/null || $(PYTHON) -m venv .venv
	@echo "Using $$($(BIN)/python -V) in .venv. For another, delete .venv and set PYTHON."
	@$(BIN)/python -c "import sys; sys.version_info < (3, 13) or print('With it ClaSP cannot run, nor from 3.14 the methods of ruptures. Python 3.12 runs all.')"
	$(INSTALL) -e .
	@$(BIN)/python -m compileall -q kcsr  # as pip does for other packages; every job imports it
	touch $@

# PyTorch is large and only training needs it, so it has an environment of its own.
.venv-train/.base: pyproject.toml constraints.txt
	@.venv-train/bin/python -c "import pip" 2>/dev/null || $(PYTHON) -m venv .venv-train
	.venv-train/bin/python -m pip install --quiet --disable-pip-version-check -c constraints.txt torch==2.13.0 -e .
	touch $@

# uv can pick lowest versions, which pip cannot. The tools of `dev` come second, at any version that
# fits: they have no lower bounds.
.venv-lowest/.dev: pyproject.toml constraints.txt
	python3.11 -m venv --clear .venv-lowest
	.venv-lowest/bin/python -m pip install --quiet --disable-pip-version-check -c constraints.txt uv
	$(UV) compile --resolution lowest-direct --extra parquet pyproject.toml -o .venv-lowest/pins.txt
	$(UV) install --compile-bytecode -c .venv-lowest/pins.txt -e ".[dev]"
	touch $@

.venv/.%: .venv/.base
	$(INSTALL) -e ".[$*]"
	touch $@
