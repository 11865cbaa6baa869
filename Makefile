PYTHON ?= python3
BIN := .venv/bin

.PHONY: example test lint benchmark

example: .venv/product
	$(BIN)/certify bound data/motzkin.pop -o .venv/motzkin.json
	$(BIN)/certify verify .venv/motzkin.json --problem data/motzkin.pop

test: .venv/tools
	$(BIN)/pytest -q -n 2

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/tools
	$(BIN)/python -m benchmarks

.venv/product: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e .
	touch $@

.venv/tools: .venv/product
	$(BIN)/pip install -q -e ".[dev]"
	touch $@
