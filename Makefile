# Needs only Python 3.11 or later. On Windows, use the pip commands in the README.
PYTHON ?= python3
VENV ?= .venv
PEERS ?= .peers
BIN := $(VENV)/bin
COMPILE := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml

.PHONY: demo test lint validation bench peers pins

demo: $(VENV)/installed
	$(BIN)/larzeh demo

test: $(VENV)/installed-dev
	$(BIN)/pytest -n auto --dist loadfile

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

validation: $(VENV)/installed-dev
	$(BIN)/python -m validation

bench: $(VENV)/installed-dev peers
	LARZEH_PEERS=$(PEERS) $(BIN)/python -m benchmarks

peers: $(PEERS)/openquake/installed $(PEERS)/site/installed

pins: $(VENV)/installed
	$(BIN)/pip install --quiet uv
	$(COMPILE) --all-extras -o requirements-dev.txt
	$(COMPILE) -c requirements-dev.txt -o requirements.txt

$(VENV)/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "larzeh needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet -r requirements.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@

$(VENV)/installed-dev: $(VENV)/installed requirements-dev.txt
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@

$(PEERS)/%/installed: benchmarks/peers/%.txt
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet -r $<
	$(if $(filter openquake,$*),$(@D)/bin/pip install --quiet --no-deps openquake.engine==3.26.2)
	touch $@
