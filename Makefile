PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed

.PHONY: verify test lint reports install clean

verify: $(INSTALLED)
	$(BIN)/woodfem verify

test: $(INSTALLED)
	$(BIN)/pytest

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Only the Markdown and its figures are kept.
reports: $(INSTALLED)
	rm -rf reports/verification reports/comparison
	$(BIN)/woodfem verify --report reports/verification
	$(BIN)/woodfem compare block --report reports/comparison
	rm reports/*/report.html reports/*/rows.csv reports/*/tables.tex
	$(BIN)/python reports/sawing/build.py

install: $(INSTALLED)

$(INSTALLED): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
	"woodfem needs Python 3.11 or later: name one, as in make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable '.[dev]'
	$(BIN)/pip install --quiet --only-binary cvxopt --editable '.[fast]' || \
	echo 'The extra fast has no wheel here, so large plates will solve more slowly.'
	@touch $@

clean:
	rm -rf $(VENV) dist .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache
