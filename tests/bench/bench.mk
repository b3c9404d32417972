# `make bench` times eigenshim beside NumPy and SciPy, and shims simulated magnets. Settings:
#   ONLY=a,b     speed: retune, keys, modes, dense, auto, sites, points, status, inspect, angles
#                trials: honest, mistakes, methods
#   SEEDS=N|A-B  of the trials (30, and 6 for methods)
#   MAGNETS=a,b  of the trials; methods takes the first. METHODS=a,b: those that it compares
#   BEFORE=PATH  the program of release 1.0, for inspect
PACKAGES += $(if $(filter bench,$(MAKECMDGOALS)),python3-numpy python3-scipy)

$(B)/probe: $(B)/release/tests/bench/probe.o $(B)/release/workbench.a
	@$(CC) $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@

.PHONY: bench
bench: $(B)/eigenshim $(B)/probe
	@/usr/bin/python3 -B tests/bench/bench.py $(B) $(ONLY)
