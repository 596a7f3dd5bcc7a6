# Every target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
VENV := .venv/created
INSTALLED := .venv/installed
TOOLS := .venv/tools
# Without --use-pep517, an older pip cannot build adafruit-extended-bus beside a new setuptools.
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --use-pep517
WASM := tests/targets/node_modules
STUBS := .venv/stubs
CONDA := .venv/conda
MICROPYTHON := $(CONDA)/bin/micropython
EMULATOR := .venv/emulator
LIBRARIES := .venv/libraries
MPY_CROSS ?= $(BIN)/mpy-cross

.PHONY: demo test soak benchmarks bench firmware docs mpy dist lint clean

demo: $(INSTALLED)
	@$(BIN)/isl976xx demo

test: $(TOOLS) $(STUBS) $(MICROPYTHON) $(WASM)
	$(BIN)/python -m pytest -n auto $(ARGS)

soak: $(TOOLS)
	ISL976XX_STEPS=100000 $(BIN)/python -m pytest -s tests/reliability/test_state_machine.py

benchmarks: $(TOOLS) $(MICROPYTHON)
	@$(BIN)/python benchmarks/run.py

bench: benchmarks

firmware: $(EMULATOR)
	@PYTHONPATH=$(EMULATOR) $(BIN)/python -m tools.firmware '$(UF2)' $(ARGS)

# A warning fails it, and a dead link or anchor is one.
docs: $(TOOLS)
	$(BIN)/sphinx-build --quiet --fresh-env --nitpicky --fail-on-warning docs build/docs

# A compiler of your own takes the place of PyPI's.
mpy: $(LIBRARIES) $(if $(filter $(BIN)/mpy-cross,$(MPY_CROSS)),$(BIN)/mpy-cross)
	$(BIN)/python tools/build_mpy.py lib --mpy-cross '$(MPY_CROSS)' --sources build/freeze

dist: $(TOOLS)
	$(BIN)/python -m build

# mypy cannot follow package-dir, so it gets the packages under their installed names.
lint: $(TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@mkdir -p build/typed
	@ln -sfn ../../mocks build/typed/isl976xx_mocks
	@ln -sfn ../../cli build/typed/isl976xx_cli
	MYPYPATH=build/typed $(BIN)/mypy -p isl976xx -p isl976xx_mocks -p isl976xx_cli -m tools.build_mpy \
		-m tools.firmware.__main__ -m tools.wiring -m tools.api_reference

clean:
	rm -rf .venv build dist lib *.egg-info $(WASM)

$(VENV):
	$(PYTHON) -m venv .venv
	@touch $@

# These are only compiled, so they need neither Blinka nor their other dependencies.
$(LIBRARIES): requirements.txt | $(VENV)
	grep -iv blinka requirements.txt > $@.txt
	$(PIP) --no-deps --requirement $@.txt
	@touch $@

$(BIN)/mpy-cross: | $(VENV)
	$(PIP) mpy-cross

$(INSTALLED): pyproject.toml requirements.txt cli/requirements.txt | $(VENV)
	$(PIP) --editable .
	@touch $@

$(TOOLS): $(INSTALLED)
	$(PIP) --editable '.[dev,docs]'
	@touch $@

# Each in a folder of its own, as they describe the same modules and would mislead mypy.
$(STUBS): $(INSTALLED)
	for package in circuitpython-stubs==10.3.1 micropython-rp2-stubs==1.29.0.post1 micropython-esp32-stubs==1.29.0.post1; do \
		$(PIP) --upgrade --no-deps --ignore-requires-python --target $@/$${package%%=*} $$package || exit; \
	done
	@touch $@

# In a folder of its own, so that no other target sees it. Only its command needs its dependencies.
$(EMULATOR): | $(INSTALLED)
	$(PIP) --no-deps --target $@ rp2040py==0.3.6

# Without micromamba, a micropython on the PATH is used, or the tests that need one are skipped.
$(MICROPYTHON): | $(INSTALLED)
ifneq ($(shell command -v micromamba),)
	-micromamba create --quiet --yes --prefix '$(CURDIR)/$(CONDA)' --override-channels --channel conda-forge \
		micropython=1.29.0 && ln -sf ../conda/bin/micropython $(BIN)/micropython
endif

# Without npm, the tests that need this are skipped.
$(WASM): tests/targets/package.json
ifneq ($(shell command -v npm),)
	-cd tests/targets && npm install --silent --no-package-lock --no-audit --no-fund && touch node_modules
endif
