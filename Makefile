PYTHON ?= python3
BIN := .venv/bin
TOOLS := PYTHONPATH=benchmarks OPENBLAS_NUM_THREADS=1 $(BIN)/python
PYTEST := $(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder
# pip compiles bytecode on one core; compileall uses all. Some packages ship files that do not
# compile and are never imported, which pip ignores too.
INSTALL := $(BIN)/pip install --quiet --no-compile --editable
COMPILE := $(BIN)/python -m compileall -qq -j 0 -x /tests/ .venv/lib 2>/dev/null || true

.PHONY: demo install quick test lint docs validation bench versions

demo: install
	$(BIN)/nocturna demo

install: .venv/.installed

# Everything that starts no server, no worker process and no browser.
quick: .venv/.dev
	$(PYTEST) --ignore tests/system

test: .venv/.dev
	$(PYTEST)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

docs: install
	$(TOOLS) scripts/docs/reference_pages.py

validation: .venv/.dev $(if $(findstring --energyplus,$(ARGS)),.venv/.bench)
	$(TOOLS) -m validation $(ARGS)

bench: .venv/.bench
	$(TOOLS) -m speed $(ARGS)

# Each in a temporary environment. OLDEST_PYTHON and NEWEST_PYTHON may name the interpreters.
versions:
	benchmarks/reliability/versions_trial.sh lowest $(OLDEST_PYTHON)
	benchmarks/reliability/versions_trial.sh newest $(NEWEST_PYTHON)

.venv/.installed: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) .
	$(COMPILE)
	touch $@

.venv/.dev .venv/.bench: .venv/.%: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) ".[$*]"
	$(COMPILE)
	touch $@ .venv/.installed
