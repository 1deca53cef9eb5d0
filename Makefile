PYTHON ?= python3
BIN := .venv/bin
INSTALL := pip install --quiet --disable-pip-version-check
DEMO := build/demo
IN_DEMO = cd $(DEMO) && "$(abspath $(BIN))/mulu"
LOWEST := build/lowest
TRIED := build/bundle
WINE_ROOT ?= $(HOME)/.cache/mulu/wine
WINE = sh packaging/wine.sh "$(WINE_ROOT)" "$(CURDIR)"

.PHONY: demo test test-lowest profiles lint bench fuzz bundle bundle-linux test-windows test-linux-bundle

demo: .venv/ready-test
	rm -rf $(DEMO)
	mkdir -p $(DEMO)
	$(BIN)/mulu validate docs/examples/clean.csv
	$(BIN)/mulu validate docs/examples/faulty.csv --report $(DEMO)/report.html; test $$? -eq 1
	cp docs/examples/our-list.csv $(DEMO)
	$(IN_DEMO) plan our-list.csv --to shandong -o job.toml
	$(IN_DEMO) build job.toml -o disc
	$(IN_DEMO) verify disc

# Many tests start a process, which would otherwise compile the package each time where no bytecode is kept.
test: .venv/ready-test
	$(BIN)/python -m compileall -q converters
	$(BIN)/pytest -n auto --dist worksteal

# The same tests on the oldest versions that pyproject.toml allows. TESTS=PATH runs a part of them.
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(PYTHON) packaging/lowest.py > $(LOWEST)/versions.txt
	$(LOWEST)/bin/python -m $(INSTALL) --requirement $(LOWEST)/versions.txt
	$(LOWEST)/bin/python -m $(INSTALL) --constraint $(LOWEST)/versions.txt --no-build-isolation '.[test]'
	$(LOWEST)/bin/pytest -n auto $(TESTS)

# Archives in dist/ that bring their own Python. See docs/installing.md.
bundle: .venv/ready-bundle
	$(BIN)/python packaging/bundle.py windows

bundle-linux: .venv/ready-bundle
	$(BIN)/python packaging/bundle.py linux-x86_64 linux-aarch64

# The unpacked bundle, and then the tests, under Wine. It needs root and debootstrap. TESTS=PATH runs a part of them.
test-windows: .venv/ready-bundle
	rm -rf $(TRIED)
	$(BIN)/python packaging/bundle.py windows --output $(TRIED)
	$(BIN)/python -m zipfile --extract $(TRIED)/*.zip $(TRIED)
	$(WINE) sh packaging/try_bundle.sh $(TRIED)/mulu-*-windows
	$(BIN)/python packaging/bundle.py windows --output $(TRIED) --for-tests
	$(WINE) wine $(TRIED)/windows/python.exe -m pytest -p no:cacheprovider $(TESTS)

# The unpacked bundle for this machine's processor.
test-linux-bundle: .venv/ready-bundle
	rm -rf $(TRIED)
	$(BIN)/python packaging/bundle.py linux-$$(uname -m) --output $(TRIED)
	tar -xf $(TRIED)/*.tar.gz -C $(TRIED)
	unshare --map-root-user --mount sh packaging/try_bundle.sh $(TRIED)/mulu-*-linux-$$(uname -m)

# The four provinces, held to what any profile is held to.
profiles: .venv/ready-test
	$(BIN)/mulu profile check .

lint: .venv/ready-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Compiled, as an installed package is, whatever the environment says.
bench: .venv/ready-test .venv/ready-bench
	$(BIN)/python -m compileall -q converters
	$(BIN)/python tests/bench/bench.py

fuzz: .venv/ready-test
	MULU_FUZZ_ROUNDS=5000 $(BIN)/pytest -n auto tests/formats/test_fuzz.py tests/formats/excel/test_workbook_fuzz.py

.venv/ready-%: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m $(INSTALL) --editable '.[$*]'
	touch $@
