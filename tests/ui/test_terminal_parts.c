/* Keys, text and colours, without a terminal. */
#include <locale.h>

#include "support/check.h"
#include "ui/surface_text.h"
#include "ui/term/keys.h"

static es_key decode(const char *bytes, bool overdue, size_t taken) {
    es_key key;
    assert_int_equal(es_key_decode(bytes, strlen(bytes), overdue, &key), taken);
    return key;
}

static void keys_of_every_terminal_are_understood(UNUSED_STATE) {
    const struct {
        const char *bytes;
        uint32_t code;
    } cases[] = {
        {"\033[C", ES_KEY_RIGHT},
        {"\033OC", ES_KEY_RIGHT},
        {"\033[1;2A", ES_KEY_SHIFT_UP},
        {"\033[1~", ES_KEY_HOME},
        {"\033[[A", ES_KEY_F1},
        {"\033OM", ES_KEY_ENTER},
        {"\033Ok", '+'},
        {"\033Os", '3'},
        {"\b", ES_KEY_BACKSPACE},
        {"\n", ES_KEY_ENTER},
        {"é", 0xE9},
        {"\033[200~", ES_KEY_PASTE_BEGIN},
        {"\033[24;5~", ES_KEY_NONE},
        {"\xFF", ES_KEY_NONE},
        {"\033]11;rgb:ffff/ffff/dddd\033\\", ES_KEY_LIGHT_BACKGROUND},
        {"\033]11;rgb:1c/1c/30\a", ES_KEY_DARK_BACKGROUND},
        {"\033]11;rgb:ff\a", ES_KEY_NONE},
    };
    for (size_t i = 0; i < ES_COUNT(cases); i++) {
        assert_int_equal(decode(cases[i].bytes, false, strlen(cases[i].bytes)).code, cases[i].code);
    }
}

static void a_key_that_is_cut_short_waits_and_is_never_letters(UNUSED_STATE) {
    decode("\033", false, 0);
    decode("\033[1;", false, 0);
    decode("\xC3", false, 0);
    assert_int_equal(decode("\033", true, 1).code, ES_KEY_ESCAPE);
    assert_int_equal(decode("\033[1;", true, 4).code, ES_KEY_NONE);
    assert_int_equal(decode("\033\033[A", false, 1).code, ES_KEY_ESCAPE);
    assert_true(decode("\033q", false, 2).alt);
}

static void the_mouse_is_understood_in_both_codings_and_is_never_letters(UNUSED_STATE) {
    const es_key click = decode("\033[<0;131;7M", false, 11), old = decode("\033[Maq#", false, 6);
    assert_true(click.code == ES_KEY_CLICK && click.x == 130 && click.y == 6);
    assert_true(old.code == ES_KEY_WHEEL_DOWN && old.x == 'q' - 33 && old.y == 2);
    assert_int_equal(decode("\033[<0;131;7m", false, 11).code, ES_KEY_NONE);
    assert_int_equal(decode("\033[<2;1;1M", false, 9).code, ES_KEY_NONE);
    assert_int_equal(decode("\033[<0;99999999999;1M", false, 19).code, ES_KEY_NONE);
    decode("\033[M q", false, 0);
    assert_int_equal(decode("\033[M q", true, 5).code, ES_KEY_NONE);
}

static void text_stays_within_its_area(UNUSED_STATE) {
    const es_area all = test_surface(12, 3, (es_theme){256, .utf8 = true});
    es_text(es_part(all, 2, 0, 6, 1), 0, 0, ES_INK_TEXT, "pockets of iron");
    es_text(all, 0, 1, ES_INK_TEXT, "a\033[31m\xFF\xC2\x9B");
    es_text(es_part(all, 0, 2, 5, 1), 0, 0, ES_INK_TEXT, "磁石の鉄");
    assert_string_equal(surface_text(all), "  pocke…\na?[31m??\n磁石…\n");
}

static void paragraphs_break_at_spaces_and_hide_their_backquotes(UNUSED_STATE) {
    const es_area all = test_surface(10, 4, (es_theme){256, .utf8 = true});
    assert_int_equal(es_paragraph(all, 0, ES_INK_TEXT, "press `m` to remeasurement"), 3);
    assert_string_equal(surface_text(all), "press m to\nremeasurem\nent\n\n");
}

static void the_environment_chooses_the_theme(UNUSED_STATE) {
    clearenv();
    setenv("TERM", "linux", 1);
    assert_int_equal(es_theme_detect(8, true).glyphs, ES_GLYPHS_BLOCKS);
    assert_int_equal(es_theme_detect(8, false).glyphs, ES_GLYPHS_ASCII);
    assert_false(es_theme_detect(256, true).light);
    setenv("COLORFGBG", "0;15", 1);
    assert_true(es_theme_detect(256, true).light);
    setenv("EIGENSHIM_THEME", "dark", 1);
    assert_false(es_theme_detect(256, true).light);
    setenv("NO_COLOR", "1", 1);
    assert_int_equal(es_theme_detect(256, true).colours, 0);
}

int main(void) {
    setlocale(LC_CTYPE, "C.UTF-8");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_of_every_terminal_are_understood),
        cmocka_unit_test(a_key_that_is_cut_short_waits_and_is_never_letters),
        cmocka_unit_test(the_mouse_is_understood_in_both_codings_and_is_never_letters),
        cmocka_unit_test(text_stays_within_its_area),
        cmocka_unit_test(paragraphs_break_at_spaces_and_hide_their_backquotes),
        cmocka_unit_test(the_environment_chooses_the_theme),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
