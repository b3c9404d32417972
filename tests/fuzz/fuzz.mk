# `make fuzz` runs libFuzzer on each parser in turn, for FUZZ_SECONDS each; ONLY=word picks some.
# It stops at a find. Once that is corrected, keep it as tests/fuzz/corpus/TARGET/find-WHAT.
FUZZ_SECONDS ?= 120
FUZZ_TARGETS := $(notdir $(wildcard tests/fuzz/corpus/*))
FUZZ_FLAGS := $(SANITIZE) -fsanitize=fuzzer-no-link,float-cast-overflow -Itests
FUZZ_OBJECTS := $(filter $(addsuffix /%,src/base src/field src/magnet src/formats) assets.o,$(OBJECTS))
PACKAGES += $(if $(filter fuzz,$(MAKECMDGOALS)),clang libclang-rt-dev)

$(eval $(call flavour,fuzz,$$(FUZZ_FLAGS)))
$(B)/fuzz/%: override CC := clang
$(B)/fuzz/%: WARNINGS := -w

$(B)/fuzz/fuzzer: $(addprefix $(B)/fuzz/,tests/fuzz/fuzzer.o $(FUZZ_OBJECTS))
	@$(CC) $(SANITIZE) -fsanitize=fuzzer $^ $(LIBRARY_LIBS) -o $@

.PHONY: fuzz
fuzz: $(B)/fuzz/fuzzer
	@for target in $(call only,$(FUZZ_TARGETS)); do \
	    work=$(B)/fuzz/work/$$target; mkdir -p $$work; \
	    FUZZ_TARGET=$$target OPENBLAS_NUM_THREADS=1 $< -max_total_time=$(FUZZ_SECONDS) \
	        -max_len=8192 -timeout=25 -artifact_prefix=$$work- $$work tests/fuzz/corpus/$$target \
	        >$$work.log 2>&1 || { tail -n 40 $$work.log; exit 1; }; \
	    echo "clean $$target: $$(tail -n 1 $$work.log)"; \
	done
