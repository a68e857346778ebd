PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
MAGNUS := $(BIN)/magnus
# For example: make extended OPTIONS="--jobs 8"
OPTIONS ?=

.PHONY: tables tables-color tables-bw extended omegadata check test test-all lint bench clean

tables: $(VENV)/has-base  ## the paper's 35 ancillary tables, computed afresh
	$(MAGNUS) tables configs/ancillary.yaml --force $(OPTIONS)

tables-color tables-bw: tables-%: $(VENV)/has-base  ## those of one basis
	$(MAGNUS) tables configs/ancillary.yaml --force --basis $* $(OPTIONS)

extended: $(VENV)/has-base  ## colour to V = 6 and BW to V = 8; finished tables are kept
	$(MAGNUS) tables configs/extended.yaml $(OPTIONS)

omegadata: $(VENV)/has-base  ## the ancillary tables as the folder that the authors' notebook reads
	$(MAGNUS) tables configs/ancillary.yaml --format omegadata --output OmegaData $(OPTIONS)

check: $(VENV)/has-base  ## verify every table under tables/ by an independent method
	$(MAGNUS) verify tables $(OPTIONS)

# Many tests start magnus anew, and would each compile it again if Python kept no bytecode.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --quiet --numprocesses auto --dist worksteal

test: $(VENV)/has-test  ## every kind of check, at its smallest size
	$(PYTEST) -m "not large" --hypothesis-profile quick $(OPTIONS)

test-all: $(VENV)/has-test  ## with the large cases, and more random examples
	$(PYTEST) $(OPTIONS)

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/has-bench  ## needs nauty's own programs for the yardstick
	$(BIN)/python -m benchmarks $(OPTIONS)

clean:
	rm -rf $(VENV) build dist *.egg-info

EXTRAS_test := [draw,cluster,sympy,test]
EXTRAS_lint := [draw,cluster,lint]
EXTRAS_bench := [bench]

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.$(EXTRAS_$*)'
	touch $@
