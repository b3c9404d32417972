#include "formats/table/decode.h"

#include <stdint.h>
#include <string.h>
#include <uchar.h>

#include "base/numeric.h"
#include "base/text.h"

enum {
    UNKNOWN = 0xFFFD,
    DOS_END_OF_FILE = 0x1A,
};

typedef struct {
    const unsigned char *start, *at, *end;
    size_t width; /* of a code unit, in bytes */
    bool big_endian;
    bool doubtful; /* a character was read as Windows-1252, and hardly looks it */
} decoder;

bool es_starts_with(es_bytes bytes, const char *mark, size_t length) {
    return bytes.size >= length && memcmp(bytes.data, mark, length) == 0;
}

/* By the byte-order mark, or by the zeros that ASCII has in UTF-16. */
static decoder start_decoder(es_bytes bytes) {
    const unsigned char *data = (const unsigned char *)bytes.data;
    decoder d = {data, data, data + bytes.size, 1, false, false};
    const size_t sample = es_min_size(bytes.size, 512);
    size_t zeros[2] = {0};
    for (size_t i = 0; i < sample; i++) {
        zeros[i % 2] += data[i] == 0;
    }
    if (es_starts_with(bytes, "\xFF\xFE\0\0", 4) || es_starts_with(bytes, "\0\0\xFE\xFF", 4)) {
        d.width = 4;
        d.big_endian = data[0] == 0;
    } else if (es_starts_with(bytes, "\xFF\xFE", 2) || es_starts_with(bytes, "\xFE\xFF", 2)) {
        d.width = 2;
        d.big_endian = data[0] == 0xFE;
    } else if (3 * (zeros[0] + zeros[1]) > sample && (zeros[0] == 0 || zeros[1] == 0)) {
        d.width = 2;
        d.big_endian = zeros[0] > 0;
    }
    return d;
}

static uint32_t next_unit(decoder *d) {
    if ((size_t)(d->end - d->at) < d->width) {
        d->at = d->end;
        return UNKNOWN;
    }
    uint32_t unit = 0;
    for (size_t i = 0; i < d->width; i++) {
        unit = unit << 8 | d->at[d->big_endian ? i : d->width - 1 - i];
    }
    d->at += d->width;
    return unit;
}

static uint32_t next_wide(decoder *d) {
    uint32_t code = next_unit(d);
    decoder ahead = *d;
    if (code >> 10 == 0xD800 >> 10) {
        const uint32_t low = next_unit(&ahead);
        if (low >> 10 == 0xDC00 >> 10) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
            *d = ahead;
        }
    }
    return code > 0x10FFFF || code >> 11 == 0xD800 >> 11 ? UNKNOWN : code;
}

/* Western text seldom has three accented letters in a row; other scripts seldom have fewer. */
static uint32_t legacy_character(const decoder *d, const unsigned char *at) {
    static const char16_t windows[] = u"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    size_t run = 1;
    for (const unsigned char *c = at; run < 3 && c > d->start && c[-1] > 0xA0; c--) {
        run++;
    }
    for (const unsigned char *c = at + 1; run < 3 && c < d->end && *c >= 0x80 && *c != 0xA0; c++) {
        run++;
    }
    return run == 3 && *at != 0xA0 ? UNKNOWN : *at < 0xA0 ? windows[*at - 0x80] : *at;
}

static bool is_letter(unsigned char byte) {
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

/* The letters and signs of Western notes, of which at most two stand together, within a word. */
static bool looks_western(const decoder *d, const unsigned char *at) {
    static const char signs[] = "\x80\x85\x91\x92\x93\x94\x96\x97\xA0\xA7\xAB\xB0\xB1\xB2\xB5\xBB";
    const unsigned char *first = at, *last = at;
    while (first > d->start && first[-1] > 0xA0 && at - first < 2) {
        first--;
    }
    while (last + 1 < d->end && last[1] > 0xA0 && last - at < 2) {
        last++;
    }
    const bool in_word =
        (first > d->start && is_letter(first[-1])) || (last + 1 < d->end && is_letter(last[1]));
    const bool cubed = *at == 0xB3 && at > d->start && at[-1] == 'm';
    const bool letter = *at >= 0xC0 && !strchr("\xD0\xDD\xDE\xF0\xFD\xFE", *at);
    return (letter || cubed || strchr(signs, *at)) &&
           (first == last || (last - first == 1 && in_word));
}

static uint32_t next_narrow(decoder *d) {
    const unsigned char *at = d->at++;
    if (*at < 0x80) {
        return *at;
    }
    const size_t length = *at < 0xC2 ? 0 : *at < 0xE0 ? 2 : *at < 0xF0 ? 3 : *at < 0xF5 ? 4 : 0;
    bool valid = length > 0 && length <= (size_t)(d->end - at);
    uint32_t code = *at & (0x7FU >> length);
    for (size_t i = 1; valid && i < length; i++) {
        valid = (at[i] & 0xC0) == 0x80;
        code = code << 6 | (at[i] & 0x3FU);
    }
    if (!valid || code < 0x80 || code > 0x10FFFF) {
        d->doubtful = d->doubtful || !looks_western(d, at);
        return legacy_character(d, at);
    }
    d->at = at + length;
    return code;
}

/* 0 for a character that shows nothing. */
static uint32_t plain_form(uint32_t code) {
    if (code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x3000 ||
        code == '\f') {
        return ' ';
    }
    if (code == 0x2212 || (code >= 0x2010 && code <= 0x2013)) {
        return '-';
    }
    if (code == 0xFEFF || code == 0x200B || code == 0x200E || code == DOS_END_OF_FILE) {
        return 0;
    }
    return code >= 0xFF01 && code <= 0xFF5E ? code - 0xFEE0 : code == 0x2028 ? '\n' : code;
}

static char *put_utf8(char *out, uint32_t code) {
    const unsigned more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    *out++ = (char)(more ? (0xFF80U >> more) | code >> 6 * more : code);
    for (unsigned i = more; i > 0; i--) {
        *out++ = (char)(0x80 | (code >> 6 * (i - 1) & 0x3F));
    }
    return out;
}

static bool decode(es_arena *arena, const char *name, es_bytes bytes, bool prose, char **text,
                   es_error *error) {
    decoder d = start_decoder(bytes);
    char *out = *text = ES_NEW(arena, char, 3 * bytes.size + 1);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    const char *line_start = out;
    size_t line = 1, returns = 0;
    while (d.at < d.end) {
        const uint32_t code = d.width == 1 ? next_narrow(&d) : next_wide(&d);
        if (code == 0) {
            return es_fail(error, "%s:%zu: holds a zero byte, so it is damaged or is not text",
                           name, line);
        }
        /* A line can end in CR CR LF, when Windows has converted it twice. */
        const size_t ends = code == '\n' ? 1 : code == '\r' ? 0 : returns;
        returns = code == '\r' ? returns + 1 : 0;
        for (size_t i = 0; i < ends; i++, line++) {
            *out++ = '\n';
            line_start = out;
        }
        if (prose && d.doubtful) {
            return es_fail(error,
                           "%s:%zu: is in a legacy encoding, such as GBK, Shift JIS or "
                           "Windows-1251, and the file does not say which; save it as UTF-8",
                           name, line);
        }
        const bool verbatim = prose && code >= 0x80 && strncmp(line_start, "note ", 5) == 0;
        const uint32_t plain = code == '\n' || code == '\r' ? 0
                               : verbatim                   ? code
                                                            : plain_form(code);
        out = plain ? put_utf8(out, plain) : out;
    }
    if (returns > 0) {
        *out = '\n';
    }
    return (*text)[strspn(*text, " \t\n")] || es_fail(error, "%s: is empty", name);
}

bool es_decode_text(es_arena *arena, const char *name, es_bytes bytes, char **text,
                    es_error *error) {
    return decode(arena, name, bytes, false, text, error);
}

bool es_decode_prose(es_arena *arena, const char *name, es_bytes bytes, char **text,
                     es_error *error) {
    return decode(arena, name, bytes, true, text, error);
}

char *es_next_line(char **rest) {
    return *rest && **rest ? strsep(rest, "\n") : NULL;
}

char *es_trim(char *text) {
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length > 0 && strchr(" \t", text[length - 1])) {
        text[--length] = '\0';
    }
    return text;
}

size_t es_word_index(const char *word, const char *const words[], size_t count) {
    size_t index = 0;
    while (index < count && !es_same_word(word, words[index])) {
        index++;
    }
    return index;
}
