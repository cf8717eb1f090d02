# Each target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
BOARDS := esp32 rp2

.PHONY: demo test soak benchmarks lint

demo: .venv/has-product
	$(BIN)/windpump demo

test: .venv/has-test
	$(BIN)/pytest --numprocesses 3 --dist worksteal -ra

soak: .venv/has-test
	$(BIN)/pytest -m soak -ra

# Runs them all, and fails at the end if one missed its target.
benchmarks: .venv/has-test
	@missed=; for script in tests/benchmarks/*.py; do \
	  echo "== $$script"; PYTHONPATH=tests $(BIN)/python $$script || missed="$$missed $$script"; \
	done; [ -z "$$missed" ] || { echo "Missed:$$missed"; exit 1; }

lint: .venv/has-lint $(BOARDS:%=.stubs/%)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy
	for board in $(BOARDS); do $(BIN)/mypy --config-file firmware/mypy-$$board.ini || exit 1; done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-product: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

# WISDEM is wanted only for CCBlade, which needs none of its many dependencies.
.venv/has-test: .venv/has-product
	$(INSTALL) --editable ".[test]"
	$(INSTALL) --no-deps wisdem
	touch $@

.venv/has-lint: .venv/has-product
	$(INSTALL) --editable ".[lint]"
	touch $@

.stubs/%: constraints.txt | $(BIN)/python
	rm -rf $@
	$(INSTALL) --target $@ micropython-$*-stubs
