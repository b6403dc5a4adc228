#ifndef DT_MEMORY_H
#define DT_MEMORY_H

#include "frame.h"
#include <stdlib.h>

/* For allocations whose failure has nobody to be reported to. */
void *or_abort(void *allocation);

/* In code units of 1, 2 or 4 bytes. */
size_t text_length(const void *text, size_t unit);

/*
 * One step of a recipe, which says what an image points to that must outlive its call: the
 * pointer at `offset` is replaced by one to a copy.
 */
typedef struct {
  int32_t parent; /* the step in whose copy the pointer is, or -1 for the image */
  int32_t offset;
  int32_t size; /* bytes to copy; if negative, a string with units of -size bytes */
} Step;

typedef struct {
  size_t count, bytes;
  void *blocks[];
} Copies;

/* Both are null for no steps. */
Step *copy_recipe(const void *steps, size_t count);
Copies *follow_recipe(const Step *steps, size_t count, Image *image);
void free_copies(Copies *copies);

#endif
