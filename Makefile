PYTHON ?= python3
BIN := .venv/bin
INSTALL := pip install --quiet --disable-pip-version-check
DEMO := build/demo
IN_DEMO = cd $(DEMO) && "$(abspath $(BIN))/mulu"
LOWEST := build/lowest

.PHONY: demo test test-lowest lint bench fuzz bundle

demo: .venv/ready-test
	rm -rf $(DEMO)
	mkdir -p $(DEMO)
	$(BIN)/mulu validate docs/examples/clean.csv
	$(BIN)/mulu validate docs/examples/faulty.csv --report $(DEMO)/report.html; test $$? -eq 1
	cp docs/examples/our-list.csv $(DEMO)
	$(IN_DEMO) plan our-list.csv --to shandong -o plan.toml
	$(IN_DEMO) convert our-list.csv --settings plan.toml -o items.dbf
	$(IN_DEMO) pack items.dbf -o disc --set fonds-name=示例县水利局 --set archive-code=499001 --set disc=1
	$(IN_DEMO) verify disc

test: .venv/ready-test
	$(BIN)/pytest -n auto

# The same tests on the oldest versions that pyproject.toml allows. TESTS=PATH runs a part of them.
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(PYTHON) packaging/lowest.py > $(LOWEST)/versions.txt
	$(LOWEST)/bin/python -m $(INSTALL) --requirement $(LOWEST)/versions.txt
	$(LOWEST)/bin/python -m $(INSTALL) --constraint $(LOWEST)/versions.txt --no-build-isolation '.[test]'
	$(LOWEST)/bin/pytest -n auto $(TESTS)

# A zip for offline Windows machines, in dist/. PYTHONS=3.12 makes a smaller one, for that version alone.
bundle: .venv/ready-bundle
	$(BIN)/python packaging/bundle.py $(PYTHONS)

lint: .venv/ready-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/ready-test .venv/ready-bench
	$(BIN)/python tests/bench/bench.py

fuzz: .venv/ready-test
	MULU_FUZZ_ROUNDS=5000 $(BIN)/pytest -n auto tests/formats/test_fuzz.py tests/formats/excel/test_workbook_fuzz.py

.venv/ready-%: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m $(INSTALL) --editable '.[$*]'
	touch $@
