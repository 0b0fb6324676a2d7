PYTHON ?= python3
BIN ?= .venv/bin

.PHONY: demo test lint

demo: .venv/installed
	$(BIN)/linewright solve example:sequencing-9 --method hybrid

test: .venv/installed-dev
	$(BIN)/linewright compile
	$(BIN)/pytest -n 2

# mypy and import-linter must see the repository root under its package name.
lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	view=$$(mktemp -d) && trap 'rm -r "$$view"' EXIT && ln -s "$(CURDIR)" "$$view/linewright" && cd "$$view" \
	&& "$(abspath $(BIN))/mypy" --config-file linewright/pyproject.toml --cache-dir "$(CURDIR)/.mypy_cache" -p linewright \
	&& "$(abspath $(BIN))/lint-imports" --config linewright/pyproject.toml --no-cache

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml .venv/pyvenv.cfg
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml .venv/pyvenv.cfg
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
