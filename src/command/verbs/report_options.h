/* What the commands that write pages, charts and tables have in common. */
#pragma once

#include "command/call.h"
#include "report/study.h"

/* The path under --out. It must end in one of `endings` (".svg .png"), and be neither a job nor an
 * input. */
bool es_output_path(es_call *call, const char *endings, const char **path, es_error *error);

/* Whether the path ends so, in any case. */
bool es_path_ends(const char *path, const char *ending);

/* The round that --round names, or the job as it stands, with --b0, --md, --order and the view. */
bool es_study_for(es_call *call, es_study *study, es_error *error);

/* What --against names: a round of the same job, or the latest round of another. Without it, the
 * round before the study's. */
bool es_study_against(es_call *call, const es_study *study, es_study *against, es_error *error);

/* Has the study set its harmonics beside those of the round that --against names, if any. */
bool es_compare_harmonics(es_call *call, es_study *study, es_error *error);

/* Says that the file was written, with what it holds. */
void es_tell_written(es_call *call, const char *path, const char *what);
