PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: demo test lint docs wheel benchmark

demo: .venv/.product  ## Audit the example plant to audit-report/report.pdf
	$(BIN)/auditor demo

test: .venv/.tools
	$(BIN)/python -m pytest -n auto

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.product  ## Write the generated reference pages
	$(BIN)/python tools/reference.py

wheel: .venv/.tools  ## Run every demo from a wheel, in a clean environment
	$(BIN)/python tools/check_install.py wheel

benchmark: .venv/.tools
	$(BIN)/python benchmarks/fleet.py
	$(BIN)/python benchmarks/documents.py
	$(BIN)/python benchmarks/layouts.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.tools: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[test,lint]"
	touch $@ .venv/.product
