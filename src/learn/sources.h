/* A change of load as the moments that it brings, one for each channel that it touches. */
#pragma once

#include "magnet/load.h"

/* No real piece or pocket is better than this, whatever the magnet file says. */
#define ES_LEAST_TOLERANCE 0.015

typedef struct {
    size_t site, axis_slot;
    /* The channel's, unless a mistake has moved it. The direction's length is the strength that the
     * job has kept. */
    es_vec3 position, direction;
    double moment, variance; /* nominal; and what the pieces' tolerances give */
    const double *by_piece;  /* the moment's parts; NULL where they do not simply add */
} es_source;

typedef struct {
    es_source *items;
    size_t count;
} es_sources;

/* Iron follows B0 wherever it is put. Magnets turn with what holds them. */
bool es_shims_with_iron(const es_magnet *magnet);

/* A moment of 1 A m^2 on a channel. */
es_source es_unit_source(const es_magnet *magnet, size_t channel);

/* `from` may be NULL, for empty trays. */
bool es_sources_between(es_arena *arena, const es_magnet *magnet, const es_load *from,
                        const es_load *to, es_sources *sources, es_error *error);

/* Adds `factor` times the source's field as the magnet file has it. */
void es_add_nominal_field(double *field, es_points points, const es_magnet *magnet,
                          const es_source *source, double factor);
void es_add_nominal_fields(double *field, es_points points, const es_magnet *magnet,
                           es_sources sources, double factor);
