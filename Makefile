# Every target sets up what it needs in .venv, from nothing but Python 3.11 or later.
# Choose the interpreter with, for example, `make demo PYTHON=python3.12`.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
PIP := $(BIN)/python -m pip --disable-pip-version-check

.PHONY: demo test verification lint typecheck benchmark benchmark-arch benchmark-masonry benchmark-shells clean

demo: $(VENV)/installed
	$(BIN)/femcore run examples/faenza-school.toml
	$(BIN)/femcore report faenza-school.vtkhdf

test: $(VENV)/installed-test
	$(BIN)/python -m pytest -n auto --maxprocesses 4

verification: $(VENV)/installed-test
	$(BIN)/python -m pytest tests -m problem --write-verification

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy does not follow the package-dir mapping, so it checks the package as it is installed.
typecheck: $(VENV)/installed-lint
	rm -rf build/typecheck build/lib
	$(PIP) install --quiet --no-deps --target build/typecheck .
	cd build/typecheck && "$(abspath $(BIN))/python" -m mypy --strict \
		--config-file ../../pyproject.toml --cache-dir ../../.mypy_cache -p femcore

benchmark: $(VENV)/installed-benchmark
	$(BIN)/python benchmarks/speed.py

benchmark-arch: $(VENV)/installed
	$(BIN)/python benchmarks/arch.py

benchmark-masonry: $(VENV)/installed
	$(BIN)/python benchmarks/masonry.py

benchmark-shells: $(VENV)/installed-benchmark
	$(BIN)/python benchmarks/shells.py

clean:
	rm -rf build dist *.egg-info .pytest_cache .mypy_cache .ruff_cache

$(VENV)/created:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("femcore needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	touch $@

$(VENV)/installed: pyproject.toml | $(VENV)/created
	$(PIP) install --editable .
	touch $@

$(VENV)/installed-%: pyproject.toml | $(VENV)/created
	$(PIP) install --editable ".[$*]"
	touch $@ $(VENV)/installed
