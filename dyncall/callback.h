#ifndef DT_CALLBACK_H
#define DT_CALLBACK_H

#include "context.h"

/*
 * Makes a function pointer that enters JS with `id`, and returns its slot, or 0 if no memory can
 * be made executable. With a `recipe` (of any number of steps), other threads do not wait for it.
 */
EXPORT Address dt_callback_open(Address context, double id, double stack_size, double result_size,
                                double result_gpr, Address recipe, double steps);
EXPORT Address dt_callback_code(Address slot);

/* Nonzero if calls made earlier may still be queued; EVENT_CALLBACK_RETIRED then follows them. */
EXPORT int32_t dt_callback_close(Address slot);

/* Makes the context's open callbacks return zero for good. */
void orphan_callbacks(Context *context);

#endif
