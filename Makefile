# Every target sets up what it needs. docs/installing.md describes them and their variables.
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
OUT := out/demo
PYTEST_ARGS ?= --numprocesses 2 --dist worksteal
CPP_SOURCES := $(shell find native hcp tests -name '*.cpp' -o -name '*.hpp')
BUILD_INPUTS := pyproject.toml CMakeLists.txt $(filter-out tests/%,$(CPP_SOURCES))
# Without isolation, a rebuild compiles only the files that changed.
INSTALL := "$(BIN)/python" -m pip install --quiet --no-build-isolation
export PATH := $(BIN):$(PATH)
# The theme would advertise its successor at each build.
export NO_MKDOCS_2_WARNING := 1

.PHONY: help setup setup-dev test-packages demo test test-thorough lint docs format
.PHONY: sanitize sanitize-threads reports wheel clean
.DELETE_ON_ERROR:

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 18

setup: $(VENV)/.libraries $(VENV)/.engine ## Install hcp in .venv

setup-dev: $(VENV)/.libraries-dev $(VENV)/.engine ## The same, with the baselines and the developers' tools

demo: setup ## Train a policy, run the searches with it and write a report
	rm -rf $(OUT)
	hcp train tsptw --algorithm ppo --size 20 --minutes 1 --out $(OUT)/policy
	hcp bench benchmarks/demo.toml --out $(OUT)
	@echo "Open the report: $(CURDIR)/$(OUT)/report.html"

test-thorough: export HCP_THOROUGH := 1
test: setup-dev test-packages ## Run the tests, with a sample of the long ones' cases
test-thorough: setup-dev test-packages ## Run every case of every test, in about twice the time
test test-thorough:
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
	@"$(BIN)/python" -m pip install --quiet "pip>=26.2" "scikit-build-core>=0.10" "pybind11>=2.12"
	@touch $@

# With --jobs, the libraries and these packages arrive while the engine compiles.
test-packages: $(VENV)/.prepared
	@scripts/install-system-packages.sh test

$(VENV)/.libraries: $(VENV)/.prepared
	@scripts/install-torch.sh "$(BIN)/python"
	@echo "Installing the libraries that hcp needs"
	@$(INSTALL) --only-deps .
	@touch $@

$(VENV)/.libraries-dev: $(VENV)/.prepared
	@scripts/install-torch.sh "$(BIN)/python"
	@echo "Installing the libraries that hcp needs, and its developers' tools"
	@$(INSTALL) --only-deps '.[baselines,dev,docs]'
	@touch $@ $(VENV)/.libraries

# An editable install has no bytecode, and where Python may not write it every start is slower.
$(VENV)/.engine: $(VENV)/.prepared $(BUILD_INPUTS)
	@echo "Installing hcp and compiling its engine; the first time takes a few minutes"
	@$(INSTALL) --no-deps --config-settings 'build-dir=build/{wheel_tag}' --editable .
	@"$(BIN)/python" -m compileall -q hcp
	@touch $@
