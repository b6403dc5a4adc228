#include "memory.h"
#include "os.h"
#include <dirent.h>
#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

void os_will_fill(void *memory, size_t size) {
  size_t skipped = -(uintptr_t)memory % (size_t)sysconf(_SC_PAGESIZE);
  madvise((char *)memory + skipped, size - skipped, MADV_HUGEPAGE);
}

unsigned char *os_map_thunks(void) {
  /* Where pages are larger than a table, the code ends one page and its data starts the next. */
  size_t page = (size_t)sysconf(_SC_PAGESIZE);
  size_t half = page > THUNK_TABLE ? page : THUNK_TABLE;
  char *pages = mmap(NULL, 2 * half, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) return NULL;
  char *code = memcpy(pages + half - THUNK_TABLE, dt_thunk_table, THUNK_TABLE);
  __builtin___clear_cache(code, code + THUNK_TABLE);
  if (mprotect(pages, half, PROT_READ | PROT_EXEC) == 0) return (unsigned char *)code;
  munmap(pages, 2 * half);
  return NULL;
}

void os_close_library(void *library) { dlclose(library); }
void *os_find_symbol(void *library, const char *name) { return dlsym(library, name); }

static struct link_map *map_of(void *library) {
  struct link_map *map = NULL;
  return dlinfo(library, RTLD_DI_LINKMAP, &map) == 0 ? map : NULL;
}

void os_library_path(void *library, Lines *path) {
  const struct link_map *map = map_of(library);
  const char *name = map && map->l_name && map->l_name[0] ? map->l_name : "/proc/self/exe";
  char resolved[PATH_MAX];
  lines_add(path, realpath(name, resolved) ? resolved : name);
}

static const void *dynamic_table(const struct link_map *map, Elf64_Sxword tag) {
  for (const Elf64_Dyn *entry = map->l_ld; entry->d_tag != DT_NULL; entry++) {
    if (entry->d_tag != tag) continue;
    /* glibc relocates these entries in place, and musl does not. */
    Elf64_Addr address = entry->d_un.d_ptr;
    return (const void *)(address < map->l_addr ? address + map->l_addr : address);
  }
  return NULL;
}

/* Only the hash tables know how long the symbol table is. */
static size_t symbol_count(const struct link_map *map) {
  const uint32_t *hash = dynamic_table(map, DT_HASH);
  if (hash) return hash[1];
  if (!(hash = dynamic_table(map, DT_GNU_HASH))) return 0;
  uint32_t bucket_count = hash[0], first_hashed = hash[1], last = 0;
  const uint32_t *buckets = hash + 4 + 2 * hash[2];
  for (uint32_t i = 0; i < bucket_count; i++) last = buckets[i] > last ? buckets[i] : last;
  if (last < first_hashed) return first_hashed;
  while (!(buckets[bucket_count + last - first_hashed] & 1)) last++;
  return last + 1;
}

void os_library_symbols(void *library, Lines *names) {
  const struct link_map *map = map_of(library);
  if (!map) return;
  const Elf64_Sym *symbols = dynamic_table(map, DT_SYMTAB);
  const char *strings = dynamic_table(map, DT_STRTAB);
  for (size_t i = 1, count = symbol_count(map); i < count; i++) {
    const char *name = strings + symbols[i].st_name;
    /* dlsym leaves out version names, and symbols kept only for old programs. */
    if (symbols[i].st_shndx != SHN_UNDEF && name[0] && dlsym(library, name)) lines_add(names, name);
  }
}

static int holds_address(struct dl_phdr_info *object, size_t size, void *address) {
  (void)size;
  for (int i = 0; i < object->dlpi_phnum; i++) {
    const Elf64_Phdr *segment = &object->dlpi_phdr[i];
    uintptr_t offset = (uintptr_t)address - (object->dlpi_addr + segment->p_vaddr);
    if (segment->p_type == PT_LOAD && offset < segment->p_memsz) return 1;
  }
  return 0;
}

bool os_is_in_library(const void *address) {
  return dl_iterate_phdr(holds_address, (void *)address) != 0;
}

#ifdef RTLD_DEEPBIND
/* The first object is the program. */
static int program_holds(struct dl_phdr_info *object, size_t size, void *address) {
  return holds_address(object, size, address) ? 1 : -1;
}

static bool is_the_programs(const char *name) {
  return dl_iterate_phdr(program_holds, dlsym(RTLD_DEFAULT, name)) > 0;
}

/* Whether a call from the library to a function of its own would reach the program's namesake. */
static bool is_shadowed(const struct link_map *map, bool lazy) {
  const Elf64_Sym *symbols = dynamic_table(map, DT_SYMTAB);
  const char *strings = dynamic_table(map, DT_STRTAB);
  for (const Elf64_Dyn *size = map->l_ld; size->d_tag != DT_NULL; size++) {
    if (size->d_tag != DT_PLTRELSZ && size->d_tag != DT_RELASZ) continue;
    const Elf64_Rela *slots = dynamic_table(map, size->d_tag == DT_RELASZ ? DT_RELA : DT_JMPREL);
    for (size_t i = 0; i < size->d_un.d_val / sizeof *slots; i++) {
      const Elf64_Sym *own = &symbols[ELF64_R_SYM(slots[i].r_info)];
      if (own->st_shndx == SHN_UNDEF || own->st_info != ELF64_ST_INFO(STB_GLOBAL, STT_FUNC)) continue;
      void *target = lazy ? dlsym(RTLD_DEFAULT, strings + own->st_name)
                          : *(void **)(map->l_addr + slots[i].r_offset);
      if (!target || target == (void *)(map->l_addr + own->st_value)) continue;
      if (dl_iterate_phdr(program_holds, target) > 0) return true;
    }
  }
  return false;
}

/*
 * Node exports a zlib and an OpenSSL of its own, and the system's would run half of each. Deep
 * binding cures that, but would hide a preloaded library, or a malloc or environ in the program.
 */
static bool is_deep_best(void) {
  const char *preloaded = getenv("LD_PRELOAD");
  return (is_the_programs("inflate") || is_the_programs("SSL_new")) && !(preloaded && *preloaded) &&
         !is_the_programs("malloc") && !is_the_programs("environ") && !is_the_programs("stdout");
}
#endif

void *os_open_library(const char *path, unsigned mode, Lines *reason) {
#ifdef RTLD_DEEPBIND
  if (path && !(mode & (OPEN_DEEP | OPEN_SHALLOW))) {
    if (!is_deep_best()) {
      void *library = posix_open_library(path, mode, reason);
      if (!library || !is_shadowed(map_of(library), mode & OPEN_LAZY)) return library;
      dlclose(library);
    }
    mode |= OPEN_DEEP;
  }
#endif
  return posix_open_library(path, mode, reason);
}

static void add_if_version(const char *name, const char *file, Lines *names) {
  size_t length = strlen(file);
  if (strncmp(name, file, length) == 0 && name[length] == '.') lines_add(names, name);
}

/* Every format of the cache ends in a table of paths, each closed by a NUL. */
static void search_cache(const char *file, Lines *names) {
  FILE *cache = fopen("/etc/ld.so.cache", "rbe");
  if (!cache) return;
  char *entry = NULL;
  size_t capacity = 0;
  while (getdelim(&entry, &capacity, '\0', cache) > 0) {
    const char *slash = strrchr(entry, '/');
    if (slash) add_if_version(slash + 1, file, names);
  }
  free(entry);
  fclose(cache);
}

static void search_directories(const char *list, const char *file, Lines *names) {
  if (!list) return;
  char *paths = or_abort(strdup(list)), *rest;
  for (char *path = strtok_r(paths, ":", &rest); path; path = strtok_r(NULL, ":", &rest)) {
    DIR *directory = opendir(path);
    if (!directory) continue;
    for (struct dirent *entry; (entry = readdir(directory));) {
      add_if_version(entry->d_name, file, names);
    }
    closedir(directory);
  }
  free(paths);
}

void os_library_alternatives(const char *file, Lines *names) {
  search_directories(getenv("LD_LIBRARY_PATH"), file, names);
  search_cache(file, names);
  search_directories("/lib:/usr/local/lib:/usr/lib:/lib64:/usr/lib64", file, names);
}
