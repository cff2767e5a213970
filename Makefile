# Every target sets up what it needs. docs/development.md describes them.
PYTHON ?= python3
KAFKA_PORT ?= 9092
LOWEST := .cache/lowest
# The schemas' wording follows the versions that wrote them.
CURRENT := tests/services/test_commands.py::test_the_schemas_are_current
BIN := .venv/bin
# Newer pips keep the build's constraints apart; the search is compiled by the numba that will run beside it.
INSTALL := PIP_CONSTRAINT=constraints.txt PIP_BUILD_CONSTRAINT=constraints.txt \
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable
# pip does this for a wheel, but not for a checkout. It saves every command a part of its time limit.
BYTECODE := $(BIN)/python -m compileall -q services
INPUTS := pyproject.toml constraints.txt $(wildcard hatch_build.py services/stowline/stowage/search/kernel/*.py)
# A script is checked once it starts with this line.
CHECKED_JS = $(shell grep -rlx --include='*.js' '// @ts-check' services/stowline/board/static)

.PHONY: help demo test lowest kafka bench soak lint lintjs schemas constraints

help: ## list these targets
	@sed -n 's/^\([a-z]*\):.*## /make \1	/p' Makefile | expand -t 18

demo: .venv/.runtime ## direct a port call and play a voyage; needs only Python
	@exec $(BIN)/stowline demo $(ARGS)

test: .venv/.development ## run all tests
	@# As in the commands: BLAS threads would only spin, on the cores that the tests need.
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder $(ARGS)

lowest: ## run the tests on the lowest versions that pyproject.toml allows
	rm -rf $(LOWEST) && mkdir -p $(LOWEST)/.cache .cache/kafka
	@# A copy without the compiled search, so that the lowest numba has to compile it.
	git ls-files -z | xargs -0 tar cf - | tar xf - -C $(LOWEST)
	ln -s $(CURDIR)/.cache/kafka $(LOWEST)/.cache/kafka
	$(PYTHON) scripts/versions.py lowest > $(LOWEST)/constraints.txt
	XDG_CACHE_HOME=$(abspath $(LOWEST))/.cache $(MAKE) -C $(LOWEST) test ARGS='--deselect $(CURRENT) $(ARGS)'

kafka: ## run one Kafka broker on 127.0.0.1:9092, or on KAFKA_PORT
	@exec $(PYTHON) scripts/broker.py --port $(KAFKA_PORT)

bench: .venv/.development ## measure revenue, speed and memory
	$(BIN)/python -m benchmarks.run $(ARGS)

soak: .venv/.development ## send 10,000 events while processes and servers are killed
	$(BIN)/python -m tests.production.soak $(ARGS)

lint: .venv/.development lintjs ## check style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lintjs: node_modules/.installed ## check only the board's JavaScript; ARGS=--write formats it
	@node_modules/.bin/biome check --error-on-warnings $(ARGS) $(CHECKED_JS)
	node_modules/.bin/tsc

schemas: .venv/.development ## write schemas/ anew
	$(BIN)/python -m stowline.cli.schemas schemas

constraints: .venv/.development ## pin the versions that are now in .venv
	$(BIN)/python scripts/versions.py installed > constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Stowline needs Python 3.11 or later: make PYTHON=python3.11")'
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 15) and print("Some dependencies have no wheels past Python 3.14. If the install fails: rm -r .venv; make PYTHON=python3.14")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

node_modules/.installed: package.json package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
	@touch $@

.venv/.runtime: $(INPUTS) | $(BIN)/python
	@echo "Installing into .venv and compiling the search. This takes a minute or two, once."
	@$(INSTALL) .
	@$(BYTECODE)
	@touch $@

.venv/.development: $(INPUTS) | $(BIN)/python
	@echo "Installing into .venv, with the development tools, and compiling the search."
	@$(INSTALL) '.[dev]'
	@$(BYTECODE)
	@touch $@ .venv/.runtime
