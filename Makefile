PYTHON ?= python3
BIN := .venv/bin
DEMO := build/demo

.PHONY: demo test lint bench fuzz

demo: .venv/ready-test
	mkdir -p $(DEMO)
	$(BIN)/mulu validate docs/examples/clean.csv
	$(BIN)/mulu validate docs/examples/faulty.csv --report $(DEMO)/report.html; test $$? -eq 1
	$(BIN)/mulu convert docs/examples/clean.csv --to shandong -o $(DEMO)/shandong.dbf
	$(BIN)/mulu validate $(DEMO)/shandong.dbf

test: .venv/ready-test
	$(BIN)/pytest -n auto

lint: .venv/ready-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/ready-test .venv/ready-bench
	$(BIN)/python tests/bench/bench.py

fuzz: .venv/ready-test
	MULU_FUZZ_ROUNDS=5000 $(BIN)/pytest -n auto tests/formats/test_fuzz.py

.venv/ready-%: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
