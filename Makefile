.PHONY: run test test-z3 hunt bench z3

SUDO := $(if $(filter 0,$(shell id -u)),,sudo)

# Builds ctl, and classifies and checks the drivetrain.
run: z3
	cargo build --profile plain
	@cargo run --profile plain --quiet -- classify kb-examples/drivetrain.krss
	@cargo run --profile plain --quiet -- check-consistency kb-examples/drivetrain.krss

# The comparison with other reasoners is left out where neither is installed, unless CI is set.
RIVALS := $(CI)$(shell command -v Konclude || command -v FaCT++)
NO_RIVALS := echo "skipped: the comparison with Konclude and FaCT++, since neither is installed"

# The unit tests are small, and the library takes far longer to optimise a second time than they take to run.
test: z3
	cargo test --lib --config profile.dev.package.ctl.opt-level=0
	cargo test --test suite
	cargo test --doc
	$(if $(RIVALS),cargo test --test suite other_reasoners -- --ignored,@$(NO_RIVALS))

# The tests against each of these versions of Z3. TESTS picks some by name.
Z3_VERSIONS ?= 4.8.12.0 4.13.4.0 5.5.0.0
PROFILE ?= dev
test-z3: z3
	cargo build --profile $(PROFILE)
	tests/z3-versions target/$(PROFILE:dev=debug)/ctl '$(Z3_VERSIONS)' cargo test --profile $(PROFILE) --no-fail-fast --lib --test suite -- $(TESTS)

# The random tests at length, each for a like share of MINUTES. SEED picks other cases.
MINUTES ?= 10
SEED ?= 0
SHARE := $(shell echo $$(( $(MINUTES) * 60 / 24 + 1 )))
LONG := CTL_SEED=$(SEED) CTL_SECONDS=$(SHARE) CTL_FUZZ_SECONDS=$(SHARE) cargo test --profile quick
hunt: z3
	CTL_CASES=1000000000 $(LONG) --test suite random -- --test-threads 1 --skip skips_fail
	$(if $(RIVALS),CTL_CASES=1000000000 $(LONG) --test suite other_reasoners -- --ignored,@$(NO_RIVALS))
	CTL_CASES=$$(( $(MINUTES) * 1000 )) $(LONG) --lib shortcuts
	$(LONG) --lib damaged

# Generated workloads, or the KRSS files in FOLDERS.
bench: z3
	cargo bench --quiet --bench bench -- $(FOLDERS)

# Installs Z3's library if it is missing.
z3:
	@pkg-config --exists z3 2>/dev/null || \
	if command -v apt-get >/dev/null; then $(SUDO) apt-get update -qq && $(SUDO) apt-get install -y -qq libz3-dev pkg-config; \
	elif command -v dnf >/dev/null; then $(SUDO) dnf install -y z3-devel pkgconf; \
	elif command -v pacman >/dev/null; then $(SUDO) pacman -S --noconfirm z3 pkgconf; \
	elif command -v brew >/dev/null; then brew install z3 pkgconf; \
	else echo "Install Z3, or build with: cargo build --features vendored" >&2; exit 1; fi
