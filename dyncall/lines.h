/* A growing text, one entry a line. Start from {0}; the owner frees `text`. */
#ifndef DT_LINES_H
#define DT_LINES_H

#include <stddef.h>

typedef struct {
  char *text;
  size_t length, capacity;
} Lines;

void lines_add(Lines *lines, const char *line);

#endif
