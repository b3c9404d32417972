#include "report/shared_library.h"

#include <dlfcn.h>
#include <string.h>

bool es_shared_library_load(const es_shared_library *library, void *functions, es_error *error) {
    void *handle = dlopen(library->file, RTLD_LAZY | RTLD_NODELETE);
    if (!handle) {
        return es_fail(error, "%s; this command needs %s", dlerror(), library->package);
    }
    bool whole = true;
    for (size_t i = 0; whole && i < library->count; i++) {
        void *function = dlsym(handle, library->names[i]);
        memcpy((char *)functions + i * sizeof function, &function, sizeof function);
        whole = function || es_fail(error, "%s lacks %s; this command needs %s", library->file,
                                    library->names[i], library->package);
    }
    dlclose(handle);
    return whole;
}
