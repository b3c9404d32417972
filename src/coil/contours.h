/* Wires along equally spaced contours of a stream function. */
#pragma once

#include "coil/stream.h"
#include "coil/winding.h"

/* The largest |g(rho)|. */
double es_stream_peak(const es_stream *stream);

/* A current of peak / turns stands for the stream function when it runs in the contours at 1/2,
 * 3/2, ... times that current, of either sign. The upper plane's come first. */
bool es_wind_contours(es_arena *arena, const es_stream *stream, size_t turns, es_winding *winding,
                      es_error *error);
