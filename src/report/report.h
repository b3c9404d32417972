/* The report of a whole job. */
#pragma once

#include "report/page/document.h"
#include "report/study.h"

typedef enum {
    ES_VERDICT_NO_MAP,
    ES_VERDICT_UNVERIFIED, /* the trays have changed since the last map */
    ES_VERDICT_CANNOT_TELL,
    ES_VERDICT_NOT_MET,
    ES_VERDICT_MET,
} es_verdict;

/* That of the acceptance table, which the study must have if it has a map. Only a map of the trays
 * as they are can meet the target; a prediction cannot. */
es_verdict es_verdict_of(const es_study *present);
/* "no-map", "unverified", "cannot-tell", "not-met" or "met" */
const char *es_verdict_name(es_verdict verdict);

/* `present` is the study of the job as it stands. A chart that cannot be made gives way to the
 * reason. The document is in the study's arena. */
bool es_report_compose(es_study *present, es_paper paper, es_document *document, es_error *error);
