# Every target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: demo test soak lint clean

demo: $(INSTALLED)
	@$(BIN)/python -m isl976xx_cli.demo

test: $(INSTALLED)
	$(BIN)/python -m pytest -n auto $(ARGS)

soak: $(INSTALLED)
	ISL976XX_STEPS=100000 $(BIN)/python -m pytest -s tests/reliability/test_state_machine.py

# mypy cannot follow package-dir, so it gets the packages under their installed names.
lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@mkdir -p build/typed
	@ln -sfn ../../mocks build/typed/isl976xx_mocks
	@ln -sfn ../../cli build/typed/isl976xx_cli
	MYPYPATH=build/typed $(BIN)/mypy -p isl976xx -p isl976xx_mocks -p isl976xx_cli

clean:
	rm -rf .venv build dist *.egg-info

$(INSTALLED): pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@
