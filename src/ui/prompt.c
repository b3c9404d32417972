#include "ui/prompt.h"

#include <stdio.h>

#include <readline/history.h>
#include <readline/readline.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "formats/table/decode.h"
#include "ui/app.h"
#include "ui/term/utf8.h"

enum {
    HISTORY_LINES = 500,
    MOST_CHOICE_ROWS = 5,
};

/* Global, because readline is. */
static struct {
    es_arena arena, completing;
    es_completer complete;
    void *context;
    es_completions completions;
    FILE *nowhere;
    const char *history_path;
    const char *feed; /* the bytes that readline has yet to take */
    char *entered;
    bool open, pasting;
    char pasted[16384];
    char choices[2048];
    /* While a name is asked for; otherwise the command is "". */
    char label[96], command[8192];
    bool suggested; /* the line is still the suggestion */
} prompt;

static int next_byte(FILE *unused) {
    (void)unused;
    return *prompt.feed ? (unsigned char)*prompt.feed++ : ES_CONTROL('G');
}

static int has_byte(void) {
    return *prompt.feed != '\0';
}

static void do_nothing(void) {
}

static void take_line(char *line) {
    free(prompt.entered);
    prompt.entered = line;
    prompt.open = false;
    rl_callback_handler_remove();
}

static char *next_match(const char *text, int state) {
    static size_t word;
    static int files_listed;
    if (state == 0) {
        word = 0, files_listed = 0;
    }
    if (word < prompt.completions.count) {
        return strdup(prompt.completions.words[word++]);
    }
    return prompt.completions.files ? rl_filename_completion_function(text, files_listed++) : NULL;
}

static char **find_matches(const char *text, int start, int end) {
    rl_attempted_completion_over = 1;
    es_arena_free(&prompt.completing);
    const char *line = es_arena_printf(&prompt.completing, "%.*s", end, rl_line_buffer);
    if (prompt.command[0]) {
        prompt.completions = (es_completions){.files = true};
    } else if (!line ||
               !prompt.complete(prompt.context, &prompt.completing, line, &prompt.completions)) {
        return NULL;
    }
    /* readline replaces whole words only. */
    if (prompt.completions.start > (size_t)start) {
        prompt.completions.count = 0;
    }
    return rl_completion_matches(text, next_match);
}

static void list_matches(char **matches, int count, int longest) {
    (void)longest;
    prompt.choices[0] = '\0';
    for (int i = 1; i <= count; i++) {
        const char *slash = strrchr(matches[i], '/');
        es_text_append(prompt.choices, sizeof prompt.choices, "%s  ",
                       slash ? slash + 1 : matches[i]);
    }
    es_text_clean(prompt.choices, sizeof prompt.choices, prompt.choices);
}

static void keep_readline_off_the_terminal(void) {
    prompt.nowhere = fopen("/dev/null", "r+e");
    rl_instream = rl_outstream = prompt.nowhere;
    rl_catch_signals = rl_catch_sigwinch = rl_change_environment = 0;
    rl_prep_term_function = NULL;
    rl_deprep_term_function = NULL;
    rl_getc_function = next_byte;
    rl_input_available_hook = has_byte;
    rl_redisplay_function = do_nothing;
    rl_completion_display_matches_hook = list_matches;
}

void es_prompt_start(es_completer complete, void *context) {
    static const char *const settings[][2] = {
        {"bell-style", "none"},          {"show-all-if-ambiguous", "on"},   {"input-meta", "on"},
        {"convert-meta", "off"},         {"enable-bracketed-paste", "off"}, {"expand-tilde", "on"},
        {"editing-mode", "emacs"}, /* Esc leaves the prompt, so vi mode could not work */
        {"revert-all-at-newline", "on"},
    };
    prompt.complete = complete;
    prompt.context = context;
    prompt.feed = "";
    keep_readline_off_the_terminal();
    rl_readline_name = "eigenshim";
    rl_attempted_completion_function = find_matches;
    rl_completer_word_break_characters = " ";
    rl_completer_quote_characters = "\"'";
    rl_filename_quote_characters = " '#\\";
    rl_initialize();
    for (size_t i = 0; i < ES_COUNT(settings); i++) {
        rl_variable_bind(settings[i][0], settings[i][1]);
    }
    rl_bind_keyseq("\\e[3~", rl_delete);
    const char *folder = es_user_folder(&prompt.arena, "XDG_STATE_HOME", ".local/state");
    prompt.history_path = folder ? es_arena_printf(&prompt.arena, "%s/history", folder) : NULL;
    stifle_history(HISTORY_LINES);
    if (prompt.history_path) {
        read_history(prompt.history_path);
    }
}

void es_prompt_stop(void) {
    es_prompt_close();
    if (prompt.history_path && history_length > 0) {
        write_history(prompt.history_path);
    }
    rl_clear_history();
    free(prompt.entered);
    prompt.entered = NULL;
    es_arena_free(&prompt.completing);
    es_arena_free(&prompt.arena);
    if (prompt.nowhere) {
        fclose(prompt.nowhere);
    }
}

void es_prompt_open(const char *text) {
    if (!prompt.open) {
        rl_callback_handler_install(":", take_line);
        prompt.open = true;
        prompt.command[0] = '\0';
        prompt.suggested = false;
    }
    prompt.choices[0] = '\0';
    rl_insert_text(text);
}

void es_prompt_ask(const char *label, const char *suggestion, const char *command) {
    es_prompt_close();
    es_prompt_open(suggestion);
    snprintf(prompt.label, sizeof prompt.label, "%s ", label);
    snprintf(prompt.command, sizeof prompt.command, "%s", command);
    prompt.suggested = true;
}

void es_prompt_close(void) {
    if (prompt.open) {
        rl_free_line_state();
        rl_callback_sigcleanup();
        rl_clear_message();
        rl_callback_handler_remove();
    }
    prompt.open = prompt.pasting = false;
    prompt.pasted[0] = '\0';
}

bool es_prompt_is_open(void) {
    return prompt.open;
}

static void drop_suggestion(void) {
    if (prompt.suggested) {
        rl_replace_line("", 1);
        rl_point = 0;
        prompt.suggested = false;
    }
}

void es_prompt_begin_paste(void) {
    es_prompt_open("");
    drop_suggestion();
    prompt.pasting = true;
    prompt.pasted[0] = '\0';
}

bool es_prompt_is_pasting(void) {
    return prompt.pasting;
}

static void offer_pasted_line(void) {
    char *rest = prompt.pasted + strcspn(prompt.pasted, "\n");
    const size_t breaks = strspn(rest, "\n");
    *rest = '\0';
    es_prompt_open(prompt.pasted);
    memmove(prompt.pasted, rest + breaks, strlen(rest + breaks) + 1);
}

static void take_pasted_key(es_key key) {
    char text[5];
    if (key.code == ES_KEY_PASTE_END) {
        prompt.pasting = false;
        offer_pasted_line();
    } else if (key.code == ES_KEY_ENTER || key.code == ES_KEY_TAB) {
        es_text_append(prompt.pasted, sizeof prompt.pasted, key.code == ES_KEY_TAB ? " " : "\n");
    } else if (key.code >= ' ' && key.code < ES_KEY_UP && key.code != ES_KEY_BACKSPACE) {
        es_utf8_encode(key.code, text);
        es_text_append(prompt.pasted, sizeof prompt.pasted, "%s", text);
    }
}

/* What readline is bound to, whichever terminal sent the key. */
static const char *bytes_of(es_key key, char text[6]) {
    static const struct {
        uint32_t code;
        const char *bytes;
    } keys[] = {
        {ES_KEY_UP, "\033[A"},      {ES_KEY_DOWN, "\033[B"},      {ES_KEY_RIGHT, "\033[C"},
        {ES_KEY_LEFT, "\033[D"},    {ES_KEY_HOME, "\033[H"},      {ES_KEY_END, "\033[F"},
        {ES_KEY_DELETE, "\033[3~"}, {ES_KEY_SHIFT_LEFT, "\033b"}, {ES_KEY_SHIFT_RIGHT, "\033f"},
    };
    for (size_t i = 0; i < ES_COUNT(keys); i++) {
        if (keys[i].code == key.code) {
            return keys[i].bytes;
        }
    }
    text[0] = ES_KEY_ESCAPE;
    es_utf8_encode(key.code < ES_KEY_UP ? key.code : 0, text + 1);
    return key.alt && text[1] ? text : text + 1;
}

static void remember(const char *line) {
    const HIST_ENTRY *last = history_get(history_base + history_length - 1);
    if (line[strspn(line, " ")] && !(last && strcmp(last->line, line) == 0)) {
        add_history(line);
    }
}

/* The name is quoted, unless completion has done so. Options may follow it. */
static const char *answered_line(char *answer) {
    ES_SCRATCH(scratch);
    char *options = strstr(answer, " --");
    if (options) {
        *options++ = '\0';
    }
    const char *name = es_trim(answer);
    const bool bare = strchr("\"'", name[0]) || !strpbrk(name, " \"'#\\");
    es_text_append(prompt.command, sizeof prompt.command, " %s %s",
                   bare ? name : es_quoted(&scratch, name), options ? options : "");
    return name[0] ? prompt.command : "";
}

const char *es_prompt_key(es_key key) {
    if (prompt.pasting) {
        take_pasted_key(key);
        return NULL;
    }
    if (key.code == ES_KEY_ESCAPE || (key.code == ES_KEY_BACKSPACE && rl_end == 0)) {
        es_prompt_close();
        return NULL;
    }
    if (es_key_is_text(key)) {
        drop_suggestion();
    }
    prompt.suggested = false;
    static char text[6];
    prompt.choices[0] = '\0';
    for (prompt.feed = bytes_of(key, text); prompt.open && has_byte();) {
        rl_callback_read_char();
    }
    if (prompt.open || !prompt.entered) {
        return NULL;
    }
    if (prompt.command[0]) {
        prompt.pasted[0] = '\0';
        return answered_line(prompt.entered);
    }
    remember(prompt.entered);
    if (prompt.pasted[0]) {
        offer_pasted_line();
    }
    return prompt.entered;
}

static void draw_above(es_area above, const char *text) {
    const es_area inner = es_part(above, 1, 0, above.width - 2, 0);
    const int rows = es_min(es_paragraph_rows(inner, text), MOST_CHOICE_ROWS);
    const es_area box = es_cut_bottom(&above, rows);
    es_clear(box, ES_INK_BAR);
    es_paragraph(es_part(box, 1, 0, inner.width, rows), 0, ES_INK_TEXT, text);
}

void es_prompt_draw(es_area row, es_area above) {
    ES_SCRATCH(scratch);
    const char *waiting =
        "More pasted lines wait: `Enter` runs this one, and `Esc` drops them all.";
    const char *hint =
        prompt.suggested ? "`Enter` takes this. Typing replaces it, and `Esc` goes back." : "";
    draw_above(above, prompt.choices[0] ? prompt.choices : prompt.pasted[0] ? waiting : hint);
    es_clear(row, ES_INK_BAR);
    es_cut_left(
        &row, es_text(row, 1, 0, ES_INK_KEY, prompt.command[0] ? prompt.label : rl_display_prompt));
    /* rl_point counts bytes, not columns. */
    const char *before = es_arena_printf(&scratch, "%.*s", rl_point, rl_line_buffer);
    const int cursor = before ? es_width(before) : 0;
    const int hidden = es_max(0, cursor - row.width + 2);
    es_text(row, -hidden, 0, prompt.suggested ? ES_INK_SELECTED : ES_INK_STRONG, rl_line_buffer);
    row.surface->cursor_x = es_min(row.x + cursor - hidden, row.surface->width - 1);
    row.surface->cursor_y = row.y;
}
