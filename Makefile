PYTHON ?= python3
BIN := .venv/bin

JAVASCRIPT := tests/javascript
NPM := PATH="$(CURDIR)/$(BIN):$$PATH" npm --prefix $(JAVASCRIPT) --loglevel error

.PHONY: run test test-javascript benchmark

run: .venv/installed-run
	$(BIN)/python -m tvgl

test: .venv/installed-test test-javascript
	sh scripts/ensure-chromium.sh $(BIN)/python
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m pytest -n 2

test-javascript: $(JAVASCRIPT)/node_modules/installed
	$(NPM) test

$(JAVASCRIPT)/node_modules/installed: $(JAVASCRIPT)/package.json .venv/installed-test
	$(NPM) install --no-package-lock --no-audit --no-fund
	touch $@

benchmark: .venv/installed-benchmark
	$(BIN)/python -m benchmarks.speed

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed-run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
