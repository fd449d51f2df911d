PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: run test lint browser

run: .venv/run.stamp
	$(BIN)/depotwise

test: lint browser
	$(BIN)/python -m pytest -n 2 --dist loadfile

lint: .venv/test.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The tests use the chromium on PATH, or else Playwright's own.
browser: .venv/test.stamp
	@command -v chromium >/dev/null || $(BIN)/playwright install chromium

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Depotwise needs Python 3.11 or later. Name one: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/run.stamp: pyproject.toml .venv/pyvenv.cfg
	$(BIN)/python -m pip install --no-compile -e .
	@touch $@

.venv/test.stamp: pyproject.toml .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --no-compile -e '.[test]'
	@touch $@ .venv/run.stamp
