#include "lines.h"
#include "memory.h"
#include <string.h>

void lines_add(Lines *lines, const char *line) {
  size_t length = strlen(line);
  size_t needed = lines->length + length + 2;
  if (needed > lines->capacity) {
    lines->capacity = needed * 2;
    lines->text = or_abort(realloc(lines->text, lines->capacity));
  }
  if (lines->length > 0) lines->text[lines->length++] = '\n';
  memcpy(lines->text + lines->length, line, length + 1);
  lines->length += length;
}
