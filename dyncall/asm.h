/* What ELF, Mach-O and COFF assemblers spell differently. */
#ifndef DT_ASM_H
#define DT_ASM_H

#include "frame.h"

#ifdef __APPLE__
#define NAME(name) _##name
#else
#define NAME(name) name
#endif

.macro EXPORTED name, align=5
  .text
  .p2align \align
  .globl \name
#ifdef __ELF__
  .type \name, %function
#elif defined(_WIN32)
  .section .drectve
  .ascii " -export:\name"
  .text
#endif
\name:
.endm

.macro INTERNAL name, align=5
  .text
  .p2align \align
  .globl \name
#ifdef __ELF__
  .type \name, %function
  .hidden \name
#elif defined(__APPLE__)
  .private_extern \name
#endif
\name:
.endm

#ifdef __ELF__
.section .note.GNU-stack, "", %progbits
#endif

#endif
