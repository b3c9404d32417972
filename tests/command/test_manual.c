/* The manual keeps in step with the commands and the magnet file, and its examples work. */
#include <ctype.h>
#include <sys/stat.h>

#include "base/numeric.h"
#include "command/arguments.h"
#include "command/words.h"
#include "formats/magnet/magnet_file.h"
#include "support/program.h"
#include "support/small_job.h"

#define ENTRY "\n.It Cm "

static const char *page_between(const char *page, const char *start, const char *end) {
    const char *text = strstr(bytes_of(page).data, start);
    const char *stop = text ? strstr(text + 1, end) : NULL;
    if (!stop) {
        FAIL("the manual has no \"%s\"", start + 1);
    }
    return es_arena_printf(test_arena(), "%.*s", (int)(stop - text), text);
}

static const char *between(const char *start, const char *end) {
    return page_between("man/eigenshim.1", start, end);
}

/* The entry that starts here, up to the next entry or section. */
static const char *entry_at(const char *start) {
    static const char *const ends[] = {ENTRY, "\n.Sh ", "\n.Ss "};
    size_t length = strlen(start);
    for (size_t i = 0; i < ES_COUNT(ends); i++) {
        const char *end = strstr(start + 1, ends[i]);
        length = end ? es_min_size(length, (size_t)(end - start)) : length;
    }
    return es_arena_printf(test_arena(), "%.*s\n", (int)length, start);
}

static bool has_word(const char *text, const char *before, const char *word) {
    const char *wanted = es_arena_printf(test_arena(), "%s%s", before, word);
    for (const char *at = text; (at = strstr(at, wanted)); at++) {
        const char next = at[strlen(wanted)];
        if (!isalnum((unsigned char)next) && next != '-') {
            return true;
        }
    }
    return false;
}

static void assert_options_told(const es_command *command, const char *entry) {
    es_option option;
    char choice[ES_NAME_SIZE];
    for (size_t i = 0; es_command_option(command, i, &option); i++) {
        const bool general = strcmp(option.name, "json") == 0 || strcmp(option.name, "help") == 0;
        const char *place = option.reading ? between("\n.Sh READING OPTIONS", "\n.Sh ") : entry;
        if (!option.operand && !general && !has_word(place, " -", option.name)) {
            FAIL("the manual's `%s` lacks --%s", command->name, option.name);
        }
        const bool listed = option.type == ES_VALUE_CHOICE && option.choice != es_builtin_magnet;
        for (size_t k = 0; listed && option.choice(k, choice); k++) {
            if (!has_word(entry, "", choice)) {
                FAIL("the manual's `%s` lacks the choice %s", command->name, choice);
            }
        }
    }
}

/* Every option that a macro line of the entry names must exist. */
static void assert_options_exist(const es_command *command, const char *entry) {
    for (const char *line = entry; (line = strstr(line, "\n.")); line++) {
        const char *end = strchr(line + 1, '\n'), *at = strstr(line, "Fl -");
        for (; at && at < end && (at = strstr(at, " -")) && at < end; at++) {
            char name[ES_NAME_SIZE];
            es_option option;
            snprintf(name, sizeof name, "%.*s", (int)strcspn(at + 2, " \n"), at + 2);
            if (!es_find_option(command, name, &option)) {
                FAIL("the manual gives `%s` an option --%s", command->name, name);
            }
        }
    }
}

static void the_manual_has_the_commands_of_the_table(UNUSED_STATE) {
    const char *commands = between("\n.Sh COMMANDS", "\n.Sh ");
    size_t entries = 0;
    for (const char *at = commands; (at = strstr(at, ENTRY)); at++, entries++) {
        char name[ES_NAME_SIZE];
        snprintf(name, sizeof name, "%.*s", (int)strcspn(at + strlen(ENTRY), " \n"),
                 at + strlen(ENTRY));
        const es_command *command = es_command_find(name);
        if (!command) {
            FAIL("the manual has a command `%s`", name);
        }
        assert_options_told(command, entry_at(at));
        assert_options_exist(command, entry_at(at));
    }
    assert_options_exist(es_command_find("measure"), between("\n.Sh READING OPTIONS", "\n.Sh "));
    for (size_t i = 0; es_command_at(i); i++) {
        if (!has_word(commands, ENTRY, es_command_at(i)->name)) {
            FAIL("the manual lacks `%s`", es_command_at(i)->name);
        }
    }
    assert_null(es_command_at(entries));
}

/* The reader lists a section's keys when it meets an unknown one. */
static void assert_keys_told(const char *section, const char *description) {
    static const char lead[] = "; it takes ";
    const es_magnet_source source = {"odd.ini", {description, strlen(description)}};
    es_magnet magnet;
    es_error error;
    assert_false(es_magnet_parse(test_arena(), &source, &magnet, &error));
    assert_contains(error.message, lead);
    const char *told = page_between("man/eigenshim.5",
                                    es_arena_printf(test_arena(), "\n.Ss [%s", section), "\n.Ss ");
    char *keys = strstr(error.message, lead) + strlen(lead);
    for (const char *key; (key = strsep(&keys, ", "));) {
        if (key[0] && strcmp(key, "or") != 0 && !has_word(told, " ", key)) {
            FAIL("the manual's [%s] lacks the key %s", section, key);
        }
    }
}

static void the_manual_has_the_keys_of_a_magnet_file(UNUSED_STATE) {
    static const char *const sections[] = {"magnet", "trays",  "piece",  "points",
                                           "mesh",   "target", "insert", "calibration"};
    static const char *const layouts[] = {"grid", "ring", "sector", "bore", "arcs"};
    static const char odd[] = "qqqqqqqqqqqq = 1\n";
    const char *example = strchr(page_between("man/eigenshim.5", "\n[magnet]", "\n.Ed"), '[');
    for (size_t i = 0; i < ES_COUNT(sections); i++) {
        const char *heading = strstr(example, es_arena_printf(test_arena(), "[%s", sections[i]));
        const char *body = heading ? strchr(heading, '\n') + 1 : NULL;
        assert_keys_told(
            sections[i],
            body ? es_arena_printf(test_arena(), "%.*s%s%s", (int)(body - example), example, odd,
                                   body)
                 : es_arena_printf(test_arena(), "%s\n[%s%s]\n%s", example, sections[i],
                                   strcmp(sections[i], "target") == 0 ? " head" : "", odd));
    }
    const char *grid = strstr(example, "layout = grid"), *rest = strstr(example, "capacity");
    for (size_t i = 0; i < ES_COUNT(layouts); i++) {
        assert_keys_told("trays",
                         es_arena_printf(test_arena(), "%.*slayout = %s\n%s%s",
                                         (int)(grid - example), example, layouts[i], odd, rest));
    }
}

static void the_examples_run(UNUSED_STATE) {
    static const char prompt[] = "\n$ eigenshim ", continued[] = "\\e\n";
    const conditions there = {.release = true, .folder = scratch_path("examples")};
    char *text = es_arena_printf(test_arena(), "%s", between("\n.Sh EXAMPLES", "\n.Sh "));
    assert_int_equal(mkdir(there.folder, 0700), 0);
    for (char *at; (at = strstr(text, continued));) {
        memset(at, ' ', strlen(continued));
    }
    size_t count = 0;
    for (const char *at = text; (at = strstr(at, prompt)); count++) {
        at += strlen(prompt);
        const char *line = es_arena_printf(test_arena(), "%.*s", (int)strcspn(at, "\n"), at);
        es_error error;
        es_words words;
        assert_ok(es_split_words(test_arena(), line, &words, &error));
        const outcome result = run_program(there, words.words);
        if (result.status != 0) {
            FAIL("%s: %s", line, result.messages);
        }
    }
    assert_true(count >= 30);
}

static void every_page_is_clean(UNUSED_STATE) {
    assert_int_equal(system("mandoc -Tlint man/*.[1-9]"), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_manual_has_the_commands_of_the_table),
        cmocka_unit_test(the_manual_has_the_keys_of_a_magnet_file),
        cmocka_unit_test(the_examples_run),
        cmocka_unit_test(every_page_is_clean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
