#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

void es_error_set(es_error *error, const char *format, ...) {
    char raw[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);
    es_text_clean(error->message, sizeof error->message, raw);
}
