/* Turns the bytes that a terminal sends into keys. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A character is its own code, and these lie past the last of them. */
enum {
    ES_KEY_NONE = 0,
    ES_KEY_TAB = '\t',
    ES_KEY_ENTER = '\r',
    ES_KEY_ESCAPE = 0x1B,
    ES_KEY_BACKSPACE = 0x7F,
    ES_KEY_UP = 0x110000,
    ES_KEY_DOWN,
    ES_KEY_RIGHT,
    ES_KEY_LEFT,
    ES_KEY_SHIFT_UP,
    ES_KEY_SHIFT_DOWN,
    ES_KEY_SHIFT_RIGHT,
    ES_KEY_SHIFT_LEFT,
    ES_KEY_HOME,
    ES_KEY_END,
    ES_KEY_PAGE_UP,
    ES_KEY_PAGE_DOWN,
    ES_KEY_DELETE,
    ES_KEY_BACK_TAB,
    ES_KEY_F1,
    ES_KEY_CLICK,
    ES_KEY_WHEEL_UP,
    ES_KEY_WHEEL_DOWN,
    ES_KEY_PASTE_BEGIN,
    ES_KEY_PASTE_END,
    /* The terminal's answer when asked for its background. */
    ES_KEY_DARK_BACKGROUND,
    ES_KEY_LIGHT_BACKGROUND,
};

#define ES_CONTROL(letter) ((letter)&0x1F)

typedef struct {
    uint32_t code;
    bool alt;
    int x, y; /* the cell under the mouse, from 0 */
} es_key;

static inline bool es_key_is_mouse(es_key key) {
    return key.code >= ES_KEY_CLICK && key.code <= ES_KEY_WHEEL_DOWN;
}

static inline bool es_key_is_text(es_key key) {
    return key.code >= ' ' && key.code < ES_KEY_UP && key.code != ES_KEY_BACKSPACE && !key.alt;
}

/* Decodes the key at the start of `bytes`, and returns how many it took: 0 if more are needed. Once
 * `overdue`, it makes the best of what there is. An unknown sequence gives ES_KEY_NONE. */
size_t es_key_decode(const char *bytes, size_t count, bool overdue, es_key *key);

enum {
    ES_KEY_NAME_SIZE = 12
};

/* "p", "Space", "←" */
void es_key_name(uint32_t code, char name[ES_KEY_NAME_SIZE]);
