# The front door. CMake does the building; see CMakePresets.json.
PYTHON := /usr/bin/python3
JOBS ?= $(shell nproc)
FUZZ_SECONDS ?= 600
# Tests spend much of their time waiting for a program, so there is one more worker than cores.
PYTEST = $(PYTHON) -m pytest -q --numprocesses $$(($(JOBS) + 1)) --dist loadfile

.NOTPARALLEL:
SPECIAL_BUILDS := build-threads build-fuzz build-long-fuzz
.PHONY: all demo check test test-sanitizers fuzz lint bench clean build-with-tests $(SPECIAL_BUILDS)

all:
	@tools/install-packages build
	cmake --preset release --log-level=WARNING
	cmake --build --preset release

demo:
	@test "$$(id -u)" = 0 || { echo "The demo needs root, to make its throw-away sandbox: sudo make demo" >&2; exit 1; }
	@tools/install-packages build demo
	@$(MAKE) --no-print-directory all
	@PYTHONPATH=tools $(PYTHON) -m demo

build-with-tests:
	@tools/install-packages build demo test
	cmake --preset release --log-level=WARNING -DGATEHOUSE_TESTS=ON
	cmake --build --preset release

$(SPECIAL_BUILDS): build-%:
	@tools/install-packages build demo test
	cmake --preset $* --log-level=WARNING
	cmake --build --preset $*

# The quick loop. It needs no root once the packages are there.
check: build-with-tests
	$(PYTEST) tests/unit tests/library tests/compliance/library

lint: build-with-tests
	tools/lint --jobs $(JOBS)

test: lint build-threads build-fuzz
	$(PYTEST)
	cmake --preset sanitizers --log-level=WARNING
	cmake --build --preset sanitizers-without-tool
	GATEHOUSE_BUILD=build-sanitizers $(PYTEST) -k 'not linux-pam' tests/unit tests/library tests/compliance/library \
	    modules/pam_unix modules/pam_namespace

test-sanitizers:
	@tools/install-packages build demo test
	cmake --preset sanitizers --log-level=WARNING
	cmake --build --preset sanitizers
	GATEHOUSE_BUILD=build-sanitizers $(PYTEST) -k 'not linux-pam' \
	    tests/unit tests/compliance tests/library tests/pamctl tests/passwords tests/system modules

fuzz: build-long-fuzz
	GATEHOUSE_FUZZ_SECONDS=$(FUZZ_SECONDS) $(PYTHON) -m pytest -q --numprocesses $(JOBS) tests/fuzz

bench: build-with-tests
	@for benchmark in bench/*.py; do PYTHONPATH=tools $(PYTHON) $$benchmark || exit; done

clean:
	rm -rf build build-*
