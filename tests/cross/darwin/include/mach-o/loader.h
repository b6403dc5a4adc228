// Stands in for the SDK's header, with only what the helper uses.
#pragma once
#include <stdint.h>

#define MH_EXECUTE 2
#define SEG_LINKEDIT "__LINKEDIT"
#define LC_SEGMENT_64 0x19u
#define LC_DYLD_INFO 0x22u
#define LC_DYLD_INFO_ONLY 0x80000022u
#define LC_DYLD_EXPORTS_TRIE 0x80000033u
#define LC_REEXPORT_DYLIB 0x8000001fu

struct mach_header_64 {
  uint32_t before[3], filetype, ncmds, after[3];
};

struct load_command {
  uint32_t cmd, cmdsize;
};

struct segment_command_64 {
  struct load_command head;
  char segname[16];
  uint64_t vmaddr, vmsize, fileoff, filesize;
};

struct linkedit_data_command {
  struct load_command head;
  uint32_t dataoff, datasize;
};

struct dyld_info_command {
  struct load_command head;
  uint32_t fixups[8], export_off, export_size;
};

struct dylib_command {
  struct load_command head;
  struct {
    struct {
      uint32_t offset;
    } name;
  } dylib;
};
