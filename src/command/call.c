#include "command/call.h"

#include <stdarg.h>
#include <string.h>

#include "base/text.h"

const es_argument *es_argument_at(const es_call *call, const char *name, size_t index) {
    for (size_t i = 0; i < call->argument_count; i++) {
        if (strcmp(call->arguments[i].option.name, name) == 0 && index-- == 0) {
            return &call->arguments[i];
        }
    }
    return NULL;
}

bool es_given(const es_call *call, const char *name) {
    return es_argument_at(call, name, 0) != NULL;
}

const char *es_given_text(const es_call *call, const char *name) {
    const es_argument *argument = es_argument_at(call, name, 0);
    return argument ? argument->text : NULL;
}

const char *es_given_words(const es_call *call, const char *name) {
    size_t size = 1;
    for (size_t i = 0; i < call->argument_count; i++) {
        size += strlen(call->arguments[i].text) + 1;
    }
    char *words = ES_NEW(call->arena, char, size), *end = words;
    for (size_t i = 0; words && i < call->argument_count; i++) {
        if (strcmp(call->arguments[i].option.name, name) == 0) {
            end = stpcpy(stpcpy(end, end > words ? " " : ""), call->arguments[i].text);
        }
    }
    return words;
}

double es_given_number(const es_call *call, const char *name, double otherwise) {
    const es_argument *argument = es_argument_at(call, name, 0);
    return argument ? argument->number : otherwise;
}

size_t es_given_count(const es_call *call, const char *name, size_t otherwise) {
    const es_argument *argument = es_argument_at(call, name, 0);
    return argument ? (size_t)argument->number : otherwise;
}

void es_warn(es_call *call, const char *format, ...) {
    char text[640];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    es_text_clean(text, sizeof text, text);
    fflush(call->out);
    fprintf(call->console->messages, "Warning: %s\n", text);
    json_t *warnings = json_object_get(call->json, "warnings");
    es_add_text(warnings ? warnings : es_put_list(call->json, "warnings"), text);
}

const char *es_clean(const es_call *call, const char *text) {
    const size_t size = strlen(text) + 1;
    char *copy = ES_NEW(call->arena, char, size);
    if (!copy) {
        return "?";
    }
    es_text_clean(copy, size, text);
    return copy;
}

bool es_record_step(es_call *call, const es_step *step, es_error *error) {
    const es_job *job = call->session->job;
    if (!es_session_append(call->session, step, error)) {
        return false;
    }
    char text[ES_SENTENCE_SIZE];
    es_step_describe(&job->magnet, job->log[job->log_count - 1], text, sizeof text);
    fprintf(call->out, "Saved: %s\n", text);
    es_put_count(call->json, "step", job->log_count);
    return true;
}

json_t *es_show_table(es_call *call, const char *key, const es_table *table) {
    json_t *rows = json_object_get(es_json_keep(call->arena, es_table_json(table)), "rows");
    json_object_set(call->json, key, rows);
    if (table->row_count) {
        es_table_write_text(call->out, table);
    }
    return rows;
}

void es_say_next(es_call *call) {
    char sentence[ES_SENTENCE_SIZE];
    es_session_next(call->session, sentence);
    es_put_text(call->json, "next", sentence);
    /* The workbench has a line of its own for it, and a script does not ask. */
    if (!call->console->session) {
        fprintf(call->out, "Next: %s\n", sentence);
    }
}

const char *es_shown_volume(const es_call *call, double volume) {
    char text[64];
    es_figure_format(ES_FIGURE_IRON_VOLUME, volume, text, sizeof text);
    return es_clean(call, text);
}

const char *es_simulated_mark(const es_job *job) {
    return job->origin.simulated ? " (simulated)" : "";
}

static void close_stream(void *stream) {
    fclose(stream);
}

FILE *es_open_sink(es_arena *arena) {
    FILE *sink = fopencookie(NULL, "w", (cookie_io_functions_t){0});
    if (!sink || !es_arena_defer(arena, close_stream, sink)) {
        arena->exhausted = true;
        return NULL;
    }
    return sink;
}
