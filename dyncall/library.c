/* The system's loader, for JS. Each text that comes back is for dt_free, and null if empty. */
#include "os.h"
#include <stdio.h>
#include <string.h>

/* On failure, the reason's address goes to `reason_slot`. */
EXPORT Address dt_library_open(Address path, double mode, Address reason_slot) {
  Lines reason = {0};
  void *library = os_open_library(to_pointer(path), (unsigned)mode, &reason);
  memcpy(to_pointer(reason_slot), &reason.text, sizeof reason.text);
  return to_address(library);
}

EXPORT void dt_library_close(Address library) { os_close_library(to_pointer(library)); }

EXPORT Address dt_library_find(Address library, Address name) {
  return to_address(os_find_symbol(to_pointer(library), to_pointer(name)));
}

EXPORT Address dt_library_path(Address library) {
  Lines path = {0};
  os_library_path(to_pointer(library), &path);
  return to_address(path.text);
}

EXPORT Address dt_library_symbols(Address library) {
  Lines names = {0};
  os_library_symbols(to_pointer(library), &names);
  return to_address(names.text);
}

EXPORT Address dt_library_alternatives(Address file) {
  Lines names = {0};
  os_library_alternatives(to_pointer(file), &names);
  return to_address(names.text);
}

/* The start of a file that may be a linker script. Here, JS needs no permission to read files. */
EXPORT Address dt_library_script(Address path) {
  Lines script = {0};
  FILE *file = fopen(to_pointer(path), "rb");
  if (!file) return 0;
  char start[4096];
  start[fread(start, 1, sizeof start - 1, file)] = '\0';
  fclose(file);
  lines_add(&script, start);
  return to_address(script.text);
}

EXPORT int32_t dt_is_in_library(Address address) { return os_is_in_library(to_pointer(address)); }
