#ifndef DT_POOL_H
#define DT_POOL_H

#include "context.h"

/*
 * Runs a copy of `image` on another thread, then posts EVENT_JOB_DONE with `id`. The strings that
 * `recipe` names are copied on that thread, where the next job could overwrite them; then a string
 * result is given to `release`, if any. Returns 0 if no thread can be started.
 */
EXPORT int32_t dt_submit(Address context, double id, Address image, Address target,
                         double through_dyncall, Address release, Address recipe, double steps);

/* For a process that is ending under running jobs: one that touches freed memory stops quietly. */
void abandon_jobs(void);

#endif
