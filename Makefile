PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint reference benchmarks

demo: $(VENV)/.installed
	@test -d demo/portfolio || $(BIN)/rodal init demo/portfolio --example
	$(BIN)/rodal run demo/portfolio --warehouse demo/warehouse

# The tests start many processes, and with no cached bytecode each would compile its libraries again, for seconds.
test: $(VENV)/.installed-dev
	PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reference: $(VENV)/.installed
	$(BIN)/python docs/make_reference.py

benchmarks: $(VENV)/.installed-dev
	$(BIN)/python benchmarks/run.py $(ARGS)

$(BIN)/uv:
	$(PYTHON) -c 'import sys; sys.exit("Rodal needs Python 3.11 or later; set PYTHON=" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt uv

# uv is several times quicker, but only pip knows of a mirror that is set in pip's own configuration.
install = $(BIN)/uv pip install --quiet --python $(BIN)/python --constraint constraints.txt --editable "$(1)" \
	|| $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable "$(1)"

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/uv
	$(call install,.[gis])
	@touch $@

$(VENV)/.installed-dev: pyproject.toml constraints.txt | $(BIN)/uv
	$(call install,.[dev])
	@touch $@ $(VENV)/.installed
