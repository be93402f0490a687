PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt --editable
# Bytecode is cached at first import, not at install. With none, every command starts over a second later.
unexport PYTHONDONTWRITEBYTECODE

MAKEFLAGS += --jobs=2

.PHONY: demo test lint pytest chromium constraints

demo: .venv/standalone.installed
	@$(BIN)/steinerdb demo

test: pytest lint

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

pytest: .venv/dev.installed chromium
	$(BIN)/pytest --numprocesses 2 --dist loadfile

# The picture is tested in a real browser.
chromium:
	@command -v chromium >/dev/null || (apt-get update -qq && apt-get install -qq chromium >/dev/null) || \
		{ echo "The tests need chromium on the PATH. Install it, as with: sudo apt-get install chromium" >&2; exit 1; }

# Pins the newest versions that pyproject.toml allows.
constraints:
	rm -rf .venv && $(PYTHON) -m venv .venv && $(BIN)/python -m pip install --quiet --editable '.[dev]'
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

.venv/%.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "steinerdb needs Python 3.11 or later: try make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) '.[$*]'
	$(BIN)/python -c 'from steinerdb.kernels.warm_up import warm_up; warm_up()'
	@touch $@
