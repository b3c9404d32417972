/* The table of actions, the lessons and the manual agree with each other. */
#include "support/small_job.h"
#include "ui/actions/actions.h"

static bool is_plain(uint32_t key) {
    return (key >= ' ' && key < 0x7F) || key == ES_KEY_ENTER || key == ES_KEY_TAB ||
           key == ES_KEY_BACK_TAB || (key >= ES_KEY_UP && key <= ES_KEY_LEFT);
}

static bool is_known(const char *line) {
    const size_t length = strcspn(line, " ");
    const es_action *action = NULL;
    for (size_t i = 0; (action = es_action_at(i)); i++) {
        if (action->run && strcspn(action->line, " ") == length &&
            strncmp(action->line, line, length) == 0) {
            return true;
        }
    }
    return es_command_of_line(line) != NULL;
}

static void every_action_has_a_plain_key_a_command_and_a_line_in_the_manual(UNUSED_STATE) {
    const char *manual = bytes_of("man/eigenshim-workbench.1").data;
    const es_action *action = NULL;
    for (size_t i = 0; (action = es_action_at(i)); i++) {
        if (action->line && action->line[0]) {
            const int length = (int)strlen(action->line);
            assert_true(is_plain(action->keys[0]) || is_plain(action->keys[1]));
            assert_true(is_known(action->line));
            assert_contains(manual, es_arena_printf(test_arena(), "Ta Ic %.*s Ta",
                                                    length - (action->line[length - 1] == ' '),
                                                    action->line));
        }
    }
}

static void no_key_in_a_key_bar_is_taken_by_an_earlier_action(UNUSED_STATE) {
    const es_action *action = NULL;
    for (size_t i = 0; (action = es_action_at(i)); i++) {
        assert_int_equal(action->bar_views & ~action->views, 0);
        for (size_t j = 0; action->bar && j < i; j++) {
            const es_action *earlier = es_action_at(j);
            const bool together = earlier->when == ES_ALWAYS || action->when == ES_ALWAYS ||
                                  earlier->when == action->when;
            for (size_t k = 0;
                 together && earlier->views & action->bar_views && k < ES_COUNT(earlier->keys);
                 k++) {
                if (earlier->keys[k] == action->keys[0]) {
                    FAIL("`%s` hides `%s`", earlier->line, action->line);
                }
            }
        }
    }
}

static void every_lesson_step_is_whole(UNUSED_STATE) {
    es_lesson lesson;
    char value[ES_LESSON_TEXT_SIZE];
    size_t count = 0;
    for (; es_lesson_at(count, &lesson); count++) {
        assert_true(es_lesson_value(&lesson, 0, "title", value));
        assert_true(es_lesson_value(&lesson, 0, "replay", value) !=
                    es_lesson_value(&lesson, 0, "simulate", value));
        for (size_t step = 1; step <= lesson.step_count; step++) {
            assert_true(es_lesson_value(&lesson, step, "say", value));
            assert_in_range(strlen(value), 20, 270);
            es_lesson_value(&lesson, step, "ask", value);
            assert_in_range(strlen(value), 0, 76);
            assert_true(!es_lesson_value(&lesson, step, "do", value) || is_known(value));
            const bool waits = es_lesson_value(&lesson, step, "until", value);
            assert_true(waits ==
                        (es_lesson_value(&lesson, step, "answer", value) && is_known(value)));
        }
    }
    assert_true(count >= 6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_action_has_a_plain_key_a_command_and_a_line_in_the_manual),
        cmocka_unit_test(no_key_in_a_key_bar_is_taken_by_an_earlier_action),
        cmocka_unit_test(every_lesson_step_is_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
