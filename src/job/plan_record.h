/* Tunings, requests and plans as they are stored. record.h declares those that --json shares. */
#pragma once

#include "job/decoder.h"

void es_put_request(json_t *object, const es_plan_request *request);

es_tuning es_get_tuning(es_decoder *d, const json_t *object);
const es_plan_request *es_get_request(es_decoder *d, const json_t *object);
const es_plan *es_get_plan(es_decoder *d, const json_t *details, es_load load);
