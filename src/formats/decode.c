#include "formats/decode.h"

#include <string.h>

bool es_decode_text(es_arena *arena, const char *name, es_bytes bytes, char **text,
                    es_error *error) {
    if (memchr(bytes.data, 0, bytes.size)) {
        return es_fail(error, "%s: is not a text file", name);
    }
    *text = ES_COPY(arena, char, bytes.data, bytes.size + 1);
    return es_arena_ok(arena, error);
}

char *es_next_line(char **rest) {
    return *rest && **rest ? strsep(rest, "\n") : NULL;
}

char *es_trim(char *text) {
    text += strspn(text, " \t\r");
    size_t length = strlen(text);
    while (length > 0 && strchr(" \t\r", text[length - 1])) {
        text[--length] = '\0';
    }
    return text;
}
