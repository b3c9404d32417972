/* The layouts are those of MathWorks' "MAT-File Format". */
#include "formats/table/matlab_sizes.h"

#include <matio.h>

#include "base/bounds.h"
#include "base/numeric.h"
#include "formats/table/array.h"
#include "formats/table/unpack.h"

enum {
    HEADER_SIZE = 128,
    OLD_HEADER_SIZE = 20,
    TAG_SIZE = 8,
    DEEPEST = 32,
};

static size_t word_at(es_bytes bytes, size_t index, bool big_endian) {
    return 4 * index + 4 <= bytes.size
               ? es_read_bits((const unsigned char *)bytes.data + 4 * index, 4, big_endian)
               : 0;
}

static es_bytes after(es_bytes bytes, size_t length) {
    const size_t passed = es_min_size(length, bytes.size);
    return (es_bytes){bytes.data + passed, bytes.size - passed};
}

/* Each matrix has a type, rows, columns, a flag for complex and the length of its name. */
static bool version_4_fits(es_bytes bytes) {
    static const double widths[] = {8, 4, 4, 2, 2, 1};
    while (bytes.size > 0) {
        const bool big_endian = word_at(bytes, 0, false) > UINT16_MAX;
        const size_t precision = word_at(bytes, 0, big_endian) / 10 % 10;
        if (bytes.size < OLD_HEADER_SIZE || precision >= ES_COUNT(widths)) {
            return false;
        }
        const double size = OLD_HEADER_SIZE + (double)word_at(bytes, 4, big_endian) +
                            (double)word_at(bytes, 1, big_endian) *
                                (double)word_at(bytes, 2, big_endian) * widths[precision] *
                                (word_at(bytes, 3, big_endian) ? 2 : 1);
        if (size > (double)bytes.size) {
            return false;
        }
        bytes = after(bytes, (size_t)size);
    }
    return true;
}

typedef struct {
    size_t type;
    es_bytes content;
} element;

/* One of up to four bytes has them within its tag. */
static bool next_element(es_bytes *rest, bool big_endian, element *found) {
    const size_t first = word_at(*rest, 0, big_endian), small = first >> 16;
    const size_t start = small ? 4 : TAG_SIZE, size = small ? small : word_at(*rest, 1, big_endian);
    if (rest->size < TAG_SIZE || small > 4 || size > rest->size - start) {
        return false;
    }
    *found = (element){first & UINT16_MAX, {rest->data + start, size}};
    const size_t padded = (start + size + TAG_SIZE - 1) / TAG_SIZE * TAG_SIZE;
    *rest = after(*rest, found->type == MAT_T_COMPRESSED ? start + size : padded);
    return true;
}

/* Its flags, its dimensions, and then elements that may be matrices themselves. */
// NOLINTNEXTLINE(misc-no-recursion): no deeper than DEEPEST
static bool matrix_fits(es_bytes matrix, bool big_endian, unsigned depth) {
    es_bytes rest = matrix;
    size_t class = 0;
    for (size_t index = 0; rest.size > 0; index++) {
        element part;
        if (depth > DEEPEST || !next_element(&rest, big_endian, &part) ||
            (index == 0 && part.content.size != TAG_SIZE) ||
            (part.type == MAT_T_MATRIX && !matrix_fits(part.content, big_endian, depth + 1))) {
            return false;
        }
        class = index == 0 ? word_at(part.content, 0, big_endian) & UINT8_MAX : class;
        const bool dense = index == 1 && class != MAT_C_SPARSE && class != MAT_C_OPAQUE;
        double count = 1;
        for (size_t i = 0; dense && i < part.content.size / 4; i++) {
            count *= (double)word_at(part.content, i, big_endian);
        }
        if (!(count <= (double)matrix.size)) {
            return false;
        }
    }
    return true;
}

static bool check_version_5(const char *name, es_bytes rest, bool big_endian, es_error *error) {
    size_t room = ES_MAX_FILE_BYTES;
    while (rest.size >= TAG_SIZE) {
        ES_SCRATCH(scratch);
        element variable;
        bool fits = next_element(&rest, big_endian, &variable);
        if (fits && variable.type == MAT_T_COMPRESSED) {
            es_bytes unpacked = variable.content;
            if (!es_unpack(&scratch, name, room, &unpacked, error)) {
                return false;
            }
            room -= unpacked.size;
            fits = next_element(&unpacked, big_endian, &variable);
        }
        if (!fits || variable.type != MAT_T_MATRIX ||
            !matrix_fits(variable.content, big_endian, 0)) {
            return es_fail(error, ES_MATLAB_DAMAGED, name);
        }
    }
    return true;
}

bool es_check_matlab_sizes(const char *name, es_bytes bytes, es_error *error) {
    const unsigned char *end =
        (const unsigned char *)bytes.data + es_min_size(bytes.size, HEADER_SIZE);
    const bool whole = bytes.size >= HEADER_SIZE, big_endian = whole && end[-2] == 'M';
    const bool marked =
        whole && end[-2] == (big_endian ? 'M' : 'I') && end[-1] == (big_endian ? 'I' : 'M');
    const uint64_t version = marked ? es_read_bits(end - 4, 2, big_endian) : 0;
    if (version == MAT_FT_MAT5) {
        return check_version_5(name, after(bytes, HEADER_SIZE), big_endian, error);
    }
    return version == MAT_FT_MAT73 || version_4_fits(bytes) ||
           es_fail(error, ES_MATLAB_DAMAGED, name);
}
