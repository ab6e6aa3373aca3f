# Every target sets up what it needs. docs/installing.md describes them and their variables.
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
OUT := out/demo
PYTEST_ARGS ?= --numprocesses 2 --dist loadfile
CPP_SOURCES := $(shell find native hcp tests -name '*.cpp' -o -name '*.hpp')
BUILD_INPUTS := pyproject.toml CMakeLists.txt $(filter-out tests/%,$(CPP_SOURCES))
# Without isolation, a rebuild compiles only the files that changed.
INSTALL := "$(BIN)/python" -m pip install --quiet --no-build-isolation \
	--config-settings 'build-dir=build/{wheel_tag}' --editable
# An editable install has none, and where Python may not write it every start is slower.
BYTECODE := "$(BIN)/python" -m compileall -q hcp
export PATH := $(BIN):$(PATH)
# The theme would advertise its successor at each build.
export NO_MKDOCS_2_WARNING := 1

.PHONY: help setup setup-dev demo test lint docs format sanitize sanitize-threads reports wheel clean
.DELETE_ON_ERROR:

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 18

setup: $(VENV)/.installed ## Install hcp in .venv

setup-dev: $(VENV)/.installed-dev ## The same, with the baselines and the developers' tools

demo: setup ## Train a policy, run the searches with it and write a report
	rm -rf $(OUT)
	hcp train tsptw --algorithm ppo --size 20 --minutes 1 --out $(OUT)/policy
	hcp bench benchmarks/demo.toml --out $(OUT)
	@echo "Open the report: $(CURDIR)/$(OUT)/report.html"

test: setup-dev ## Run the tests
	@scripts/install-system-packages.sh test
	pytest $(PYTEST_ARGS)

lint: setup-dev ## Check style, types, the direction of imports and the manual's links
	ruff check
	ruff format --check
	clang-format --dry-run --Werror $(CPP_SOURCES)
	lint-imports
	python scripts/check_structure.py
	mypy
	mkdocs build

docs: setup-dev ## Build the manual as a site in build/site
	python scripts/manual/python_reference.py
	mkdocs build
	@echo "Open the manual: $(CURDIR)/build/site/index.html"

format: setup-dev ## Rewrite Python and C++ in the project's style
	ruff check --select I --fix
	ruff format
	clang-format -i $(CPP_SOURCES)

sanitize: SANITIZERS := address,undefined
sanitize-threads: SANITIZERS := thread
sanitize-threads: CASES := 200
sanitize: setup-dev ## Run the native tests under the address and undefined-behaviour sanitizers
sanitize-threads: setup-dev ## Run them under the thread sanitizer
sanitize sanitize-threads:
	cmake -S . -B build/$@ -G Ninja -DHCP_SANITIZE=$(SANITIZERS) -DPython_EXECUTABLE="$(BIN)/python" \
		-Dpybind11_DIR="$$(python -m pybind11 --cmakedir)"
	cmake --build build/$@ --target native_tests
	build/$@/native_tests $(CASES)

reports: setup-dev ## Rerun the published reports, in about 70 minutes; REPORTS names some
	python benchmarks/publish.py $(REPORTS)

wheel: ## Build a wheel in dist/, with Gecode inside
	@scripts/install-system-packages.sh build
	@scripts/build-wheel.sh

clean: ## Remove what was built, but not .venv or out/
	rm -rf build dist

$(VENV)/.prepared: pyproject.toml
	@scripts/install-system-packages.sh build
	@scripts/create-environment.sh $(VENV)
	@scripts/install-torch.sh "$(BIN)/python"
	@"$(BIN)/python" -m pip install --quiet "pip>=26" "scikit-build-core>=0.10" "pybind11>=2.12"
	@touch $@

$(VENV)/.installed: $(VENV)/.prepared $(BUILD_INPUTS)
	@echo "Installing hcp and compiling its engine; the first time takes a few minutes"
	@$(INSTALL) .
	@$(BYTECODE)
	@touch $@

$(VENV)/.installed-dev: $(VENV)/.prepared $(BUILD_INPUTS)
	@echo "Installing hcp with its developers' tools; the first time takes a few minutes"
	@$(INSTALL) '.[baselines,dev,docs]'
	@$(BYTECODE)
	@touch $@ $(VENV)/.installed
