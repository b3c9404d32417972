/* NIfTI-1 and NIfTI-2 volumes, as a row for each voxel. nifticlib interprets the header. */
#include "formats/table/sources.h"

#include <nifti2_io.h>
#include <string.h>

#include "base/bounds.h"
#include "base/text.h"
#include "formats/table/array.h"

/* If more than this share of the voxels are exactly 0, they are a mask and not readings. */
#define MASK_SHARE 0.05

static const struct {
    int code;
    char kind;
    size_t width;
} types[] = {{DT_FLOAT32, 'f', 4}, {DT_FLOAT64, 'f', 8}, {DT_INT8, 'i', 1},  {DT_INT16, 'i', 2},
             {DT_INT32, 'i', 4},   {DT_INT64, 'i', 8},   {DT_UINT8, 'u', 1}, {DT_UINT16, 'u', 2},
             {DT_UINT32, 'u', 4},  {DT_UINT64, 'u', 8}};

typedef struct {
    const nifti_image *image;
    es_array voxels;
    bool zero_is_mask;
} volume;

static bool has_mark(es_bytes bytes, size_t header_size, size_t offset, const char *marks) {
    const char *mark = bytes.data + offset;
    return bytes.size >= header_size &&
           (memcmp(mark, marks, 4) == 0 || memcmp(mark, marks + 4, 4) == 0);
}

static bool is_version_2(es_bytes bytes) {
    return has_mark(bytes, sizeof(nifti_2_header), offsetof(nifti_2_header, magic), "n+2\0ni2");
}

bool es_is_nifti(es_bytes bytes) {
    return is_version_2(bytes) ||
           has_mark(bytes, sizeof(nifti_1_header), offsetof(nifti_1_header, magic), "n+1\0ni1");
}

/* nifticlib prints what it finds wrong with a header, so these are checked first. */
static bool check_header(const char *name, const int64_t dim[8], int datatype, double offset,
                         es_array *voxels, es_error *error) {
    bool sound = dim[0] >= 1 && dim[0] <= 7 && offset >= 0 && offset <= ES_MAX_FILE_BYTES;
    double count = 1;
    for (int i = 1; sound && i <= dim[0]; i++) {
        count *= (double)dim[i];
        sound = dim[i] >= 1 && count <= ES_MAX_FILE_BYTES;
        if (sound && i > 3 && dim[i] > 1) {
            return es_fail(error,
                           "%s: holds several volumes, such as echoes; give the one field map that "
                           "is made from them",
                           name);
        }
    }
    if (!sound) {
        return es_fail(error, "%s: the NIfTI header is damaged, or the volume is past %d MiB", name,
                       ES_MAX_FILE_BYTES >> 20);
    }
    for (size_t i = 0; i < ES_COUNT(types); i++) {
        if (types[i].code == datatype) {
            *voxels = (es_array){.kind = types[i].kind,
                                 .width = types[i].width,
                                 .big_endian = voxels->big_endian,
                                 .rows = (size_t)count,
                                 .columns = 1};
            return true;
        }
    }
    return es_fail(error, "%s: its voxels are not real numbers; give a field map, not an image",
                   name);
}

static bool read_header(const char *name, es_bytes bytes, nifti_image **image, es_array *voxels,
                        es_error *error) {
    union {
        nifti_1_header one;
        nifti_2_header two;
    } header;
    const bool second = is_version_2(bytes);
    const size_t size = second ? sizeof header.two : sizeof header.one;
    int64_t dim[8];
    memcpy(&header, bytes.data, size);
    voxels->big_endian = bytes.data[0] == 0;
    if (voxels->big_endian != ES_HOST_IS_BIG_ENDIAN) {
        swap_nifti_header(&header, second ? 2 : 1);
    }
    for (size_t i = 0; i < ES_COUNT(dim); i++) {
        dim[i] = second ? header.two.dim[i] : header.one.dim[i];
    }
    if ((second ? header.two.magic[1] : header.one.magic[1]) != '+') {
        return es_fail(error, "%s: is the header of a .hdr and .img pair; save them as one .nii",
                       name);
    }
    const bool sized = (size_t)header.one.sizeof_hdr == size;
    const double offset = second ? (double)header.two.vox_offset : header.one.vox_offset;
    if (!check_header(name, dim, second ? header.two.datatype : header.one.datatype,
                      sized ? offset : -1, voxels, error)) {
        return false;
    }
    /* Four bytes after the header say whether it has extensions. */
    const size_t start = (size_t)fmax(offset, (double)size + 4);
    if (start + voxels->rows * voxels->width > bytes.size) {
        return es_fail(error, "%s: ends before its %zu voxels do; copy the file again", name,
                       voxels->rows);
    }
    voxels->data = (const unsigned char *)bytes.data + start;
    *image = second ? nifti_convert_n2hdr2nim(header.two, NULL)
                    : nifti_convert_n1hdr2nim(header.one, NULL);
    return *image || es_fail(error, "out of memory");
}

/* NAN outside the mask. */
static double voxel_value(const volume *v, size_t index) {
    const double stored = es_array_at(&v->voxels, index, 0), slope = v->image->scl_slope;
    const double value = slope == 0 ? stored : slope * stored + v->image->scl_inter;
    return isfinite(value) && !(v->zero_is_mask && value == 0) ? value : NAN;
}

/* Takes every `stride`th voxel along each axis. Without a table it only counts them. */
static bool add_voxels(es_arena *arena, const volume *v, size_t stride, es_input_table *table,
                       size_t *count, es_error *error) {
    const nifti_image *image = v->image;
    const nifti_dmat44 *to = image->sform_code > 0 ? &image->sto_xyz : &image->qto_xyz;
    const size_t nx = (size_t)image->nx, ny = image->ndim > 1 ? (size_t)image->ny : 1;
    *count = 0;
    for (size_t index = 0; index < v->voxels.rows; index++) {
        const size_t i = index % nx, j = index / nx % ny, k = index / nx / ny;
        const double value = i % stride || j % stride || k % stride ? NAN : voxel_value(v, index);
        *count += isnan(value) ? 0 : 1;
        if (isnan(value) || !table) {
            continue;
        }
        es_cell cells[4] = {[3] = es_number_cell(value)};
        for (size_t axis = 0; axis < 3; axis++) {
            const double *m = to->m[axis];
            cells[axis] =
                es_number_cell(m[0] * (double)i + m[1] * (double)j + m[2] * (double)k + m[3]);
        }
        if (!es_input_table_add(arena, table,
                                (es_row){.cells = cells, .count = 4, .line = index + 1}, error)) {
            return false;
        }
    }
    return true;
}

static bool add_header(es_arena *arena, int unit_code, es_input_table *table, es_error *error) {
    const char *unit = unit_code == NIFTI_UNITS_METER    ? "m"
                       : unit_code == NIFTI_UNITS_MICRON ? "um"
                                                         : "mm";
    es_cell cells[4] = {[3] = {"offset", NAN}};
    for (size_t axis = 0; axis < 3; axis++) {
        cells[axis] = (es_cell){es_arena_printf(arena, "%c [%s]", "xyz"[axis], unit), NAN};
    }
    return es_arena_ok(arena, error) &&
           es_input_table_add(arena, table, (es_row){.cells = cells, .count = 4}, error);
}

static void free_image(void *image) {
    nifti_image_free(image);
}

bool es_input_table_from_nifti(es_arena *arena, es_bytes bytes, es_input_table *table,
                               es_error *error) {
    ES_SCRATCH(scratch);
    nifti_image *image = NULL;
    volume v = {0};
    if (!read_header(table->name, bytes, &image, &v.voxels, error) ||
        !(es_arena_defer(&scratch, free_image, image) || es_arena_ok(&scratch, error))) {
        return false;
    }
    v.image = image;
    size_t zeros = 0, stride = 0, count = 0;
    for (size_t i = 0; i < v.voxels.rows; i++) {
        zeros += voxel_value(&v, i) == 0;
    }
    v.zero_is_mask = (double)zeros > MASK_SHARE * (double)v.voxels.rows;
    do {
        add_voxels(arena, &v, ++stride, NULL, &count, error);
        stride += count > ES_MAX_POINTS ? stride / 2 : 0;
    } while (count > ES_MAX_POINTS);
    table->computed = table->patient_axes = true;
    snprintf(table->form, sizeof table->form, "a NIfTI volume, %zu of its %zu voxels", count,
             v.voxels.rows);
    if (stride > 1) {
        es_text_append(table->form, sizeof table->form, " (1 in %zu along each axis)", stride);
    }
    return add_header(arena, image->xyz_units, table, error) &&
           add_voxels(arena, &v, stride, table, &count, error);
}
