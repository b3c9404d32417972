# `make bench` times eigenshim beside NumPy and SciPy. ONLY=table, scale or rounds runs one part.
PACKAGES += $(if $(filter bench,$(MAKECMDGOALS)),python3-numpy python3-scipy)

$(B)/probe: $(B)/release/tests/bench/probe.o $(B)/release/workbench.a
	@$(CC) $(LDFLAGS) $^ $(LIBRARY_LIBS) -o $@

.PHONY: bench
bench: $(B)/eigenshim $(B)/probe
	@/usr/bin/python3 -B tests/bench/bench.py $(B) $(ONLY)
