#include "ui/term/terminal.h"

#define NCURSES_WIDECHAR 1
#include <curses.h>
#include <errno.h>
#include <fcntl.h>
#include <langinfo.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/text.h"
#include "ui/term/signals.h"

#define PASTE_ON "\033[?2004h"
#define PASTE_OFF "\033[?2004l"
/* Presses and the wheel only, so that the terminal keeps Shift and a drag for selecting text. */
#define MOUSE_ON "\033[?1000h\033[?1006h"
#define MOUSE_OFF "\033[?1006l\033[?1000l"
#define ASK_BACKGROUND "\033]11;?\033\\"

enum {
    ESCAPE_MS = 40,    /* a lone Esc is a key after this, unless ESCDELAY says otherwise */
    SEQUENCE_MS = 500, /* the rest of a sequence may lag this much on a slow line */
};

/* Global, because signal handlers need it and curses has one screen. */
static struct {
    SCREEN *screen;
    FILE *out;
    int out_descriptor, error_descriptor, signals;
    struct termios modes;
    char farewell[160];
    bool modern; /* it takes xterm's private modes, or passes over them */
    bool mouse;
    char input[4096];
    size_t input_count;
    int64_t input_time;
    es_surface frame;
} terminal;

int64_t es_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* A terminal that has gone is noticed on reading, so nothing is lost with the result. */
static void send_text(const char *text) {
    const ssize_t written = write(terminal.out_descriptor, text, strlen(text));
    (void)written;
}

static void rescue(void) {
    if (terminal.screen) {
        send_text(terminal.farewell);
        tcsetattr(STDIN_FILENO, TCSAFLUSH, &terminal.modes);
        dup2(terminal.error_descriptor, STDERR_FILENO);
    }
}

/* What a handler must send, as it cannot call curses. Padding is left out. */
static void prepare_farewell(void) {
    static const char *const capabilities[] = {"sgr0", "cnorm", "rmcup"};
    snprintf(terminal.farewell, sizeof terminal.farewell, "%s",
             terminal.modern ? PASTE_OFF MOUSE_OFF : "");
    for (size_t i = 0; i < ES_COUNT(capabilities); i++) {
        const char *code = tigetstr(capabilities[i]);
        es_text_append(terminal.farewell, sizeof terminal.farewell, "%.*s",
                       code ? (int)strcspn(code, "$") : 0, code ? code : "");
    }
}

bool es_terminal_is_usable(void) {
    const char *name = getenv("TERM");
    return isatty(STDIN_FILENO) && isatty(STDOUT_FILENO) && name && name[0] &&
           strcmp(name, "dumb") != 0;
}

static void hush_libraries(void) {
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    dup2(nowhere, STDOUT_FILENO);
    if (isatty(STDERR_FILENO)) {
        dup2(nowhere, STDERR_FILENO);
    }
    close(nowhere);
}

static void take_screen(void) {
    struct winsize size;
    if (ioctl(terminal.out_descriptor, TIOCGWINSZ, &size) == 0 && size.ws_row && size.ws_col) {
        resize_term(size.ws_row, size.ws_col);
    }
    if (terminal.modern) {
        send_text(terminal.mouse ? PASTE_ON MOUSE_ON : PASTE_ON);
    }
    es_terminal_repaint();
}

/* If a parent such as make has stopped first, the shell has the terminal already, and tidying it
 * would stop us half way. */
static void leave_screen(void) {
    void (*const handler)(int) = signal(SIGTTOU, SIG_IGN);
    endwin();
    if (terminal.modern) {
        send_text(PASTE_OFF MOUSE_OFF);
    }
    signal(SIGTTOU, handler);
}

static void release_descriptors(void) {
    es_signals_release();
    fflush(stdout);
    dup2(terminal.out_descriptor, STDOUT_FILENO);
    dup2(terminal.error_descriptor, STDERR_FILENO);
    close(terminal.error_descriptor);
    if (terminal.out) {
        fclose(terminal.out);
    }
}

static void start_curses(es_theme *theme) {
    cbreak();
    noecho();
    nonl();
    typeahead(-1);
    idcok(stdscr, FALSE);
    const bool coloured = has_colors() && start_color() == OK && use_default_colors() == OK;
    *theme = es_theme_detect(coloured ? COLORS : 0, strcmp(nl_langinfo(CODESET), "UTF-8") == 0);
    terminal.modern = has_colors();
    const char *mouse = getenv("EIGENSHIM_MOUSE");
    terminal.mouse = terminal.modern && !(mouse && strcmp(mouse, "off") == 0);
    prepare_farewell();
    take_screen();
    if (theme->colours == 256 && !getenv("EIGENSHIM_THEME")) {
        send_text(ASK_BACKGROUND);
    }
}

bool es_terminal_open(es_theme *theme, es_error *error) {
    if (!es_terminal_is_usable() || tcgetattr(STDIN_FILENO, &terminal.modes) != 0) {
        return es_fail(error, "the workbench needs a terminal; without one, use `eigenshim run`");
    }
    es_use_terminal_locale();
    fflush(stdout);
    terminal.out_descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
    terminal.error_descriptor = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3);
    terminal.out = fdopen(terminal.out_descriptor, "w");
    /* Before curses, which then leaves the signals to us. */
    terminal.signals = es_signals_catch(rescue);
    terminal.screen =
        terminal.out && terminal.signals >= 0 ? newterm(NULL, terminal.out, stdin) : NULL;
    if (!terminal.screen || !tigetstr("cup")) {
        if (terminal.screen) {
            es_terminal_close();
        } else {
            release_descriptors();
        }
        return es_fail(error, "cannot draw on a terminal of type \"%s\"; try TERM=xterm-256color",
                       getenv("TERM"));
    }
    atexit(rescue);
    hush_libraries();
    start_curses(theme);
    return true;
}

void es_terminal_close(void) {
    tcflush(STDIN_FILENO, TCIFLUSH);
    leave_screen();
    delscreen(terminal.screen);
    terminal.screen = NULL;
    free(terminal.frame.cells);
    terminal.frame = (es_surface){0};
    release_descriptors();
}

bool es_terminal_marks_pastes(void) {
    return terminal.modern;
}

bool es_terminal_has_mouse(void) {
    return terminal.mouse;
}

void es_terminal_use_mouse(bool on) {
    if (terminal.modern) {
        terminal.mouse = on;
        send_text(on ? MOUSE_ON : MOUSE_OFF);
    }
}

es_hotspot es_terminal_hotspot(int x, int y) {
    const es_surface *frame = &terminal.frame;
    const bool inside = frame->cells && x >= 0 && x < frame->width && y >= 0 && y < frame->height;
    return inside ? frame->cells[y * frame->width + x].hotspot : (es_hotspot){0};
}

void es_terminal_wake(void) {
    es_signals_post(0);
}

static es_input take_signals(void) {
    for (int number = es_signals_next(); number >= 0; number = es_signals_next()) {
        if (number == SIGINT || number == SIGTERM || number == SIGHUP) {
            return number == SIGINT ? ES_INPUT_INTERRUPT : ES_INPUT_HANG_UP;
        }
        if (number == SIGTSTP) {
            leave_screen();
            es_signals_stop();
        }
        if (number != 0) {
            reset_prog_mode();
            take_screen();
        }
    }
    return ES_INPUT_NONE;
}

static bool take_key(bool overdue, es_key *key) {
    const size_t used = es_key_decode(terminal.input, terminal.input_count, overdue, key);
    terminal.input_count -= used;
    memmove(terminal.input, terminal.input + used, terminal.input_count);
    return used > 0;
}

/* How much longer to wait for the rest of a key. */
static int patience(void) {
    const char *setting = getenv("ESCDELAY");
    const int escape = setting ? (int)strtol(setting, NULL, 10) : ESCAPE_MS;
    const int whole = terminal.input_count == 1 ? escape : es_max(escape, SEQUENCE_MS);
    const int64_t waited = es_now() - terminal.input_time;
    return waited < whole ? whole - (int)waited : 0;
}

static ssize_t read_input(void) {
    char bytes[sizeof terminal.input / 2];
    const ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    /* Whole keys are taken before more is read, so only the start of one can be waiting. */
    for (ssize_t i = 0; i < count && terminal.input_count < sizeof terminal.input; i++) {
        terminal.input[terminal.input_count++] = bytes[i];
    }
    return count;
}

es_input es_terminal_wait(int milliseconds, es_key *key) {
    if (take_key(false, key)) {
        return ES_INPUT_KEY;
    }
    if (terminal.input_count) {
        milliseconds = milliseconds < 0 ? patience() : es_min(milliseconds, patience());
    }
    struct pollfd sources[] = {{STDIN_FILENO, POLLIN, 0}, {terminal.signals, POLLIN, 0}};
    poll(sources, ES_COUNT(sources), milliseconds);
    const es_input signalled = take_signals();
    if (signalled != ES_INPUT_NONE || sources[1].revents) {
        return signalled;
    }
    if (sources[0].revents) {
        const ssize_t count = read_input();
        if (count <= 0) {
            return count < 0 && (errno == EINTR || errno == EAGAIN) ? ES_INPUT_NONE
                                                                    : ES_INPUT_HANG_UP;
        }
        terminal.input_time = es_now();
    }
    return take_key(patience() == 0, key) ? ES_INPUT_KEY : ES_INPUT_NONE;
}

bool es_terminal_has_input(void) {
    es_key key;
    struct pollfd source = {STDIN_FILENO, POLLIN, 0};
    return es_key_decode(terminal.input, terminal.input_count, false, &key) > 0 ||
           poll(&source, 1, 0) > 0;
}

es_surface *es_terminal_begin_frame(const es_theme *theme) {
    es_surface *frame = &terminal.frame;
    if (!frame->cells || frame->width != COLS || frame->height != LINES) {
        free(frame->cells);
        frame->cells = calloc((size_t)COLS * (size_t)LINES, sizeof *frame->cells);
    }
    if (!frame->cells) {
        return NULL;
    }
    *frame = (es_surface){theme, COLS, LINES, frame->cells, -1, -1};
    es_clear(es_whole(frame), ES_INK_TEXT);
    return frame;
}

static void copy_row(const es_surface *frame, int y) {
    es_style last = {ES_DEFAULT_COLOUR, ES_DEFAULT_COLOUR, 0};
    int pair = 0;
    for (int x = 0; x < frame->width; x++) {
        const es_screen_cell *cell = &frame->cells[y * frame->width + x];
        if (cell->code == 0 && x > 0 && wcwidth((wchar_t)cell[-1].code) == 2) {
            continue;
        }
        es_style style = cell->style;
        /* A run of blanks that are all alike can be erased in one stroke. */
        const bool lone =
            x > 0 && x + 1 < frame->width && cell[-1].code != ' ' && cell[1].code != ' ';
        if (cell->code == ' ' && !lone && style.background < 0 &&
            !(style.attributes & ES_REVERSE)) {
            style = (es_style){ES_DEFAULT_COLOUR, ES_DEFAULT_COLOUR, 0};
        }
        if (style.foreground != last.foreground || style.background != last.background) {
            const bool plain = style.foreground < 0 && style.background < 0;
            pair = plain ? 0 : es_max(0, alloc_pair(style.foreground, style.background));
            last = style;
        }
        const wchar_t text[] = {cell->code ? (wchar_t)cell->code : L' ', L'\0'};
        const attr_t attributes = (style.attributes & ES_BOLD ? A_BOLD : 0) |
                                  (style.attributes & ES_REVERSE ? A_REVERSE : 0);
        cchar_t character;
        setcchar(&character, text, attributes, 0, &pair);
        mvadd_wchnstr(y, x, &character, 1);
    }
}

void es_terminal_show_frame(void) {
    const es_surface *frame = &terminal.frame;
    for (int y = 0; y < frame->height; y++) {
        copy_row(frame, y);
    }
    const bool typing = frame->cursor_x >= 0;
    move(typing ? frame->cursor_y : frame->height - 1, typing ? frame->cursor_x : frame->width - 1);
    refresh();
    curs_set(typing);
}

void es_terminal_repaint(void) {
    clearok(curscr, TRUE);
}
