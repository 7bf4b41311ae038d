PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check

.PHONY: demo install test bench lint format schemas reference clean

demo: install
	$(BIN)/gateway demo

install: $(VENV)/.installed

test: $(VENV)/.installed-dev
	$(BIN)/python -m pytest -n auto --dist worksteal

bench: $(VENV)/.installed-dev
	$(BIN)/python -m benchmarks

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

format: $(VENV)/.installed-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

schemas: install
	$(BIN)/python -m gateway.documents.xsd

reference: install
	$(BIN)/python -m tools.reference

clean:
	rm -rf $(VENV) dist demo-office

$(VENV)/.installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Tieline needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(PIP) install --requirement requirements.txt
	$(PIP) install --no-deps --editable .
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed requirements-dev.txt requirements-ecp.txt
	$(PIP) install --requirement requirements-dev.txt
	$(PIP) install --requirement requirements-ecp.txt \
	  || { echo "Qpid Proton cannot be built, so ECP cannot be tested."; test -z "$$CI"; }
	touch $@
