#include "ui/term/utf8.h"

size_t es_utf8_length(char first) {
    const unsigned char byte = (unsigned char)first;
    return byte < 0xC2 ? 1 : byte < 0xE0 ? 2 : byte < 0xF0 ? 3 : byte < 0xF5 ? 4 : 1;
}

uint32_t es_utf8_next(const char **text) {
    const unsigned char *bytes = (const unsigned char *)*text;
    const size_t length = es_utf8_length(**text);
    ++*text;
    if (length == 1) {
        return bytes[0] < 0x80 ? bytes[0] : '?';
    }
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++, ++*text) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return '?';
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    return code < 0xA0 || code > 0x10FFFF ? '?' : code;
}

void es_utf8_encode(uint32_t code, char out[5]) {
    static const uint32_t lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    out[length] = '\0';
    for (size_t i = length - 1; i > 0; i--, code >>= 6) {
        out[i] = (char)(0x80 | (code & 0x3F));
    }
    out[0] = (char)(lead[length] | code);
}
