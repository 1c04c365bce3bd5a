PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint kernels

run: .venv/.run
	$(BIN)/wcsg app $(ARGS)

# Once, before the tests' processes would each do it for themselves.
kernels: .venv/.dev
	$(BIN)/wcsg compile

test: kernels
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/.run
