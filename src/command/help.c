#include <string.h>

#include "base/text.h"
#include "command/arguments.h"

enum {
    WIDTH = 79,
    HELP_COLUMN = 24,
};

void es_write_wrapped(FILE *out, size_t column, size_t indent, const char *text) {
    for (bool first = true; *text; first = false) {
        const size_t length = strcspn(text, " \n");
        if (!first && (text[-1] == '\n' || column + 1 + length > WIDTH)) {
            fprintf(out, "\n%*s", (int)indent, "");
            column = indent;
        } else if (!first) {
            fputc(' ', out);
            column++;
        }
        fwrite(text, 1, length, out);
        column += length;
        text += length + (text[length] != '\0');
    }
    fputc('\n', out);
}

static void write_entry(FILE *out, const char *term, size_t column, const char *text) {
    if (strlen(term) + 4 > column) {
        fprintf(out, "  %s\n%*s", term, (int)column, "");
    } else {
        fprintf(out, "  %-*s", (int)column - 2, term);
    }
    es_write_wrapped(out, column, column, text);
}

void es_write_command_list(FILE *out, bool with_job) {
    if (with_job) {
        fputs("eigenshim: passive shimming of MRI magnets, from a field map to loaded trays\n\n"
              "Usage: eigenshim COMMAND [JOB] [OPTIONS]\n"
              "Start with `eigenshim demo`, or with new, measure, plan and place.\n\n",
              out);
    }
    const es_command_group *group = NULL;
    for (size_t i = 0; (group = es_command_group_at(i)); i++) {
        fprintf(out, "%s\n", group->title);
        for (const es_command *command = group->commands; command->name; command++) {
            write_entry(out, command->name, 13, command->summary);
        }
        fputc('\n', out);
    }
    fputs(with_job ? "`eigenshim COMMAND --help` explains one, and `man eigenshim` all.\n"
                   : "`help COMMAND` explains one.\n",
          out);
}

static void append_term(const es_option *option, char *text, size_t size) {
    if (option->operand) {
        es_text_append(text, size, "%s%s", option->value, option->repeats ? "..." : "");
    } else {
        es_text_append(text, size, "--%s%s%s", option->name, option->value ? " " : "",
                       option->value ? option->value : "");
    }
}

static void write_usage(FILE *out, const es_command *command, bool with_job) {
    char usage[400] = "";
    es_option option;
    es_text_append(usage, sizeof usage, "%s%s%s", with_job ? "eigenshim " : "", command->name,
                   command->job == ES_MAKES_JOB || (with_job && command->job) ? " JOB" : "");
    for (size_t i = 0; es_command_option(command, i, &option); i++) {
        if (option.operand || option.required) {
            es_text_append(usage, sizeof usage, option.required ? " " : " [");
            append_term(&option, usage, sizeof usage);
            es_text_append(usage, sizeof usage, option.required ? "" : "]");
        }
    }
    es_text_append(usage, sizeof usage, " [OPTIONS]");
    es_write_wrapped(out, (size_t)fprintf(out, "Usage: "), 11, usage);
}

static void write_options(FILE *out, const es_command *command, bool reading) {
    es_option option;
    for (size_t i = 0; es_command_option(command, i, &option); i++) {
        char term[ES_NAME_SIZE] = "", text[800] = "";
        if (option.reading != reading) {
            continue;
        }
        append_term(&option, term, sizeof term);
        es_text_append(text, sizeof text, "%s", option.help);
        if (option.choice && option.type != ES_VALUE_TEXT) {
            es_text_append(text, sizeof text, ": ");
            es_append_choices(&option, text, sizeof text);
        }
        write_entry(out, term, HELP_COLUMN, text);
    }
}

void es_write_command_help(FILE *out, const es_command *command, bool with_job) {
    fprintf(out, "%s: %s\n\n", command->name, command->summary);
    write_usage(out, command, with_job);
    fputc('\n', out);
    if (command->details) {
        es_write_wrapped(out, 0, 0, command->details);
        fputc('\n', out);
    }
    write_options(out, command, false);
    if (command->reads_map) {
        fputs("\nHow the map is read\n", out);
        write_options(out, command, true);
    }
    es_option option;
    for (size_t i = 0; es_command_option(command, i, &option); i++) {
        if (option.type == ES_VALUE_QUANTITY && strcmp(option.value, "Q") == 0) {
            fputs("\nQ is a number with a unit, such as 0.5002T, 21.297MHz or 200mm.\n", out);
            break;
        }
    }
}
