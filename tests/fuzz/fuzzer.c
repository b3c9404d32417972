/* The entry point for libFuzzer. FUZZ_TARGET in the environment names the parser. */
#include <stdint.h>

#include "fuzz/targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ES_SCRATCH(arena);
    const char *wanted = getenv("FUZZ_TARGET");
    char *copy = ES_NEW(&arena, char, size + 1);
    memcpy(copy, data, size);
    for (size_t i = 0; wanted && i < ES_COUNT(fuzz_targets); i++) {
        if (strcmp(wanted, fuzz_targets[i].name) == 0) {
            fuzz_targets[i].run(&arena, (es_bytes){copy, size});
            return 0;
        }
    }
    abort();
}
