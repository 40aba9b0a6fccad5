.PHONY: run test test-z3 hunt bench z3

SUDO := $(if $(filter 0,$(shell id -u)),,sudo)

# Builds ctl, and classifies and checks the drivetrain.
run: z3
	cargo build --profile plain
	@cargo run --profile plain --quiet -- classify kb-examples/drivetrain.krss
	@cargo run --profile plain --quiet -- check-consistency kb-examples/drivetrain.krss

test: z3
	cargo test

# The tests against each of these versions of Z3. TESTS picks some by name.
Z3_VERSIONS ?= 4.8.12.0 4.13.4.0 5.5.0.0
PROFILE ?= dev
test-z3: z3
	cargo build --profile $(PROFILE)
	tests/z3-versions target/$(PROFILE:dev=debug)/ctl '$(Z3_VERSIONS)' cargo test --profile $(PROFILE) --no-fail-fast --lib --test suite -- $(TESTS)

# The random tests at full length. SEED picks other cases.
SEED ?= 0
LONG := CTL_SEED=$(SEED) cargo test --release
hunt: z3
	CTL_CASES=100000 $(LONG) --test suite verdicts -- --nocapture
	CTL_CASES=10000 $(LONG) --test suite other_reasoners -- --nocapture
	CTL_CASES=2000 $(LONG) --test suite random -- --nocapture --test-threads 1 --skip verdicts --skip other_reasoners
	CTL_CASES=20000 $(LONG) --lib shortcuts
	CTL_FUZZ_SECONDS=300 $(LONG) --lib damaged -- --nocapture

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
