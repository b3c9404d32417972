VERSION := 1.1.0
B := build
MAKEFLAGS += --no-builtin-rules --no-print-directory
ifeq ($(filter -j%,$(MAKEFLAGS))$(filter clean,$(MAKECMDGOALS))$(MAKELEVEL),0)
MAKEFLAGS += -j$(shell nproc)
endif

BUILD_PACKAGES := gcc libc6-dev pkgconf libopenblas-dev liblapacke-dev libgsl-dev libglpk-dev \
    libnlopt-dev libsqlite3-dev libjansson-dev libzip-dev libexpat1-dev \
    libxxhash-dev libcairo2-dev libncurses-dev libreadline-dev fonts-dejavu-core
TEST_PACKAGES := libcmocka-dev tmux mandoc poppler-utils python3-numpy python3-scipy
LINT_PACKAGES := libcmocka-dev clang-format clang-tidy

# Each goal installs what it needs before anything is compiled.
PACKAGES = $(BUILD_PACKAGES) $(if $(filter test unit,$(MAKECMDGOALS)),$(TEST_PACKAGES)) \
    $(if $(filter lint format,$(MAKECMDGOALS)),$(LINT_PACKAGES))

ifeq ($(origin CC),default)
CC := gcc
endif
IS_CLANG := $(findstring clang,$(shell $(CC) --version 2>/dev/null))
TEST_PACKAGES += $(if $(IS_CLANG),libclang-rt-dev)
CFLAGS ?= -O2 -g
HEADER_PACKAGES := cairo
# pkg-config is asked once, but not before `packages` has installed what it is asked about.
INCLUDES = $(eval INCLUDES := $$(shell pkg-config --cflags-only-I $(HEADER_PACKAGES)))$(INCLUDES)
LANGUAGE = -std=c11 -D_GNU_SOURCE -DES_VERSION='"$(VERSION)"' -Isrc -Iinclude \
    $(patsubst -I%,-isystem %,$(INCLUDES))
# clang warns of each `omp simd` that it cannot follow, and gcc of text that is cut on purpose.
OWN_WARNINGS := $(if $(IS_CLANG),-Wno-pass-failed,-Wno-format-truncation)
# STRICT=1 makes warnings errors. It is for CI: each new compiler finds new things to warn of.
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
    -Wformat=2 -Wno-format-nonliteral $(OWN_WARNINGS) -Wvla $(if $(STRICT),-Werror)
CODEGEN := -fPIC -fno-semantic-interposition -fno-math-errno -fopenmp-simd -pthread -MMD -MP
SANITIZE := -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
LIBRARY_LIBS := -llapacke -lopenblas -lgsl -lglpk -lnlopt -lzip -lexpat -lxxhash -lm
PROGRAM_LIBS = $(LIBRARY_LIBS) -lsqlite3 -ljansson -lcairo -lreadline -lncursesw -ltinfo -pthread

SOURCES := $(sort $(wildcard src/*/*.c src/*/*/*.c))
ASSETS := $(sort $(shell find assets -type f ! -name '*.png' ! -name '.*'))
OBJECTS := $(SOURCES:%.c=%.o) assets.o
# FLAVOUR=release runs the tests without the sanitizers, which is much quicker.
FLAVOUR := sanitized
TESTS := $(patsubst %.c,$(B)/$(FLAVOUR)/%,$(sort $(wildcard tests/*/test_*.c)))
TEST_SUPPORT := $(patsubst %.c,$(B)/$(FLAVOUR)/%.o,$(wildcard tests/support/*.c))
C_FILES := $(sort $(shell find src include tests -name '*.[ch]'))

.PHONY: all run test unit lint format clean packages
.SECONDARY:
.DELETE_ON_ERROR:

all: $(B)/eigenshim

run: $(B)/eigenshim
	@$(B)/eigenshim demo

packages:
	@CC="$(CC)" sh src/tools/packages.sh $(PACKAGES)

clean:
	rm -rf $(B)

$(B)/assets.c: $(ASSETS) src/tools/embed.sh
	@mkdir -p $(@D)
	@sh src/tools/embed.sh $(ASSETS) >$@

# $(call flavour,FOLDER,FLAGS): one way of compiling the sources, and an archive of the result.
define flavour
$(B)/$(1)/%.o: %.c | packages
	@mkdir -p $$(@D)
	@echo "  CC $$@"
	@$$(CC) $$(LANGUAGE) $$(WARNINGS) $$(CODEGEN) $$(CPPFLAGS) $(2) -c $$< -o $$@
$(B)/$(1)/assets.o: $(B)/assets.c | packages
	@mkdir -p $$(@D)
	@$$(CC) $$(LANGUAGE) -fPIC -c $$< -o $$@
$(B)/$(1)/workbench.a: $(addprefix $(B)/$(1)/,$(OBJECTS))
	@rm -f $$@ && ar rcsT $$@ $$^
endef
$(eval $(call flavour,release,$$(CFLAGS)))
$(eval $(call flavour,sanitized,$$(SANITIZE)))

# What states the version is compiled again when this file changes.
VERSIONED := $(patsubst %.c,%.o,$(shell grep -l ES_VERSION $(filter %.c,$(C_FILES))))
$(addprefix $(B)/release/,$(VERSIONED)) $(addprefix $(B)/sanitized/,$(VERSIONED)): Makefile

$(B)/eigenshim: $(B)/release/src/main.o $(B)/release/workbench.a
	@echo "  LD $@"
	@$(CC) $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@

$(B)/sanitized/eigenshim: $(B)/sanitized/src/main.o $(B)/sanitized/workbench.a
	@$(CC) $(SANITIZE) $^ $(PROGRAM_LIBS) -o $@

$(B)/$(FLAVOUR)/tests/%.o: WARNINGS = -Wall -Itests
$(TESTS): %: %.o $(TEST_SUPPORT) $(B)/$(FLAVOUR)/workbench.a
	@$(CC) $(if $(filter sanitized,$(FLAVOUR)),$(SANITIZE)) $^ $(PROGRAM_LIBS) -lcmocka -o $@

# ONLY=word narrows `unit`, `lint` and `format` to the paths that hold the word.
only = $(foreach path,$(1),$(if $(if $(ONLY),$(findstring $(ONLY),$(path)),all),$(path)))
PROGRAMS := $(B)/eigenshim $(if $(filter sanitized,$(FLAVOUR)),$(B)/sanitized/eigenshim)
export EIGENSHIM = $(abspath $(lastword $(PROGRAMS)))

test: $(TESTS) $(PROGRAMS)
	@sh tests/run.sh $(B) --referee $(TESTS)

unit: $(call only,$(TESTS)) $(PROGRAMS)
	@sh tests/run.sh $(B) $(call only,$(TESTS))

lint: $(patsubst %,$(B)/lint/%.ok,$(call only,$(filter %.c,$(C_FILES)))) | packages
	@clang-format --dry-run -Werror $(call only,$(C_FILES))

# The linter is clang, so it also gives clang's warnings on the product's sources.
$(B)/lint/src/%: LINT_WARNINGS = $(filter-out -Wno-format-truncation -Werror,$(WARNINGS))
$(B)/lint/%.ok: % .clang-tidy | packages
	@mkdir -p $(@D)
	@echo "  LINT $<"
	@$(CC) $(LANGUAGE) -Itests -MM -MP -MT $@ -MF $(@:.ok=.d) $<
	@clang-tidy --quiet $< -- $(LANGUAGE) $(LINT_WARNINGS) -fopenmp-simd -Itests \
	    >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

format: | packages
	@clang-format -i $(call only,$(C_FILES))

include $(wildcard src/*/*.mk tests/*/*.mk)
-include $(shell find $(B) -name '*.d' 2>/dev/null)
