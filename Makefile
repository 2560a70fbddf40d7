PORT ?= 8000
BIN := .venv/bin
EMBEDDED := env -u DATABASE_URL -u REDIS_URL
WORKERS := -n auto --maxprocesses 4
PARALLEL := $(WORKERS) --dist worksteal

# The tests start hundreds of processes, and each would otherwise compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-quick drills lint docs pictures packages-demo packages-test

demo: packages-demo .venv/runtime-installed
	$(EMBEDDED) FLUEBOOK_HOME="$${FLUEBOOK_HOME:-$(CURDIR)/.demo}" $(BIN)/fluebook demo --port $(PORT)

test: packages-test lint
	$(BIN)/pytest -q $(PARALLEL) -m "not drill"

test-quick: packages-test lint
	$(BIN)/pytest -q $(PARALLEL) -m "not drill" tests/methods tests/spreadsheets tests/reports tests/app

# The drills of one file share servers and workbooks, which a second process would make again.
drills: packages-test .venv/dev-installed
	$(BIN)/pytest -q $(WORKERS) --dist loadfile -m drill
	$(BIN)/python -m tests.on_postgres -q $(PARALLEL) -m "not one_database" tests/app

lint: .venv/dev-installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m django makemigrations --check --dry-run --settings tests.settings

docs: .venv/runtime-installed
	$(BIN)/python -m config.method_docs docs

pictures: packages-test .venv/dev-installed
	$(BIN)/python -m scripts.pictures

packages-demo packages-test:
	@sh scripts/system-packages.sh $(@:packages-%=%)

$(BIN)/pip: | packages-demo
	"$$(sh scripts/find-python.sh)" -m venv .venv

.venv/runtime-installed: requirements.txt pyproject.toml setup.py | $(BIN)/pip
	$(BIN)/pip install --quiet -r requirements.txt -e .
	@touch $@

.venv/dev-installed: requirements-dev.txt .venv/runtime-installed
	$(BIN)/pip install --quiet -r requirements-dev.txt
	@touch $@
