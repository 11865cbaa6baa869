PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: example test lint benchmark

example: $(VENV)/product
	$(BIN)/certify bound data/motzkin.pop -o $(VENV)/motzkin.json
	$(BIN)/certify verify $(VENV)/motzkin.json --problem data/motzkin.pop

test: $(VENV)/tools
	$(BIN)/pytest -q -n 2

lint: $(VENV)/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(VENV)/tools
	$(BIN)/python -m benchmarks

# Made once: running venv again under another Python would leave a mixture of the two.
$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/product: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e .
	touch $@

$(VENV)/tools: $(VENV)/product
	$(BIN)/pip install -q -e ".[dev]"
	touch $@
