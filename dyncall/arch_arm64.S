/* arm64: AAPCS64 and Apple. call.h and callback.c describe the entry points. */
#include "asm.h"

/* A frame that unwinders can cross, with x19 saved. */
.macro PROLOGUE
  .cfi_startproc
  stp x29, x30, [sp, #-32]!
  .cfi_def_cfa_offset 32
  .cfi_offset x29, -32
  .cfi_offset x30, -24
  mov x29, sp
  .cfi_def_cfa_register x29
  str x19, [sp, #16]
  .cfi_offset x19, -16
.endm

.macro EPILOGUE
  mov sp, x29
  ldr x19, [sp, #16]
  ldp x29, x30, [sp], #32
  .cfi_def_cfa sp, 0
  ret
  .cfi_endproc
.endm

/* Loads or stores each argument register, with the image at x19. */
.macro ARGUMENTS pair, single
  \pair x0, x1, [x19, #IMAGE_GPR]
  \pair x2, x3, [x19, #IMAGE_GPR+16]
  \pair x4, x5, [x19, #IMAGE_GPR+32]
  \pair x6, x7, [x19, #IMAGE_GPR+48]
  \single x8, [x19, #IMAGE_GPR+64]
  \pair d0, d1, [x19, #IMAGE_FPR]
  \pair d2, d3, [x19, #IMAGE_FPR+16]
  \pair d4, d5, [x19, #IMAGE_FPR+32]
  \pair d6, d7, [x19, #IMAGE_FPR+48]
.endm

.macro RESULTS pair
  \pair x0, x1, [x19, #IMAGE_RESULT_GPR]
  \pair d0, d1, [x19, #IMAGE_RESULT_FPR]
  \pair d2, d3, [x19, #IMAGE_RESULT_FPR+16]
.endm

.macro JUMP name, register
EXPORTED \name, 3
  fcvtzs x16, \register
  br x16
.endm

JUMP NAME(dt_jump0), d0
JUMP NAME(dt_jump1), d1
JUMP NAME(dt_jump2), d2
JUMP NAME(dt_jump3), d3
JUMP NAME(dt_jump4), d4
JUMP NAME(dt_jump5), d5
JUMP NAME(dt_jump6), d6
JUMP NAME(dt_jump7), d7

EXPORTED NAME(dt_call_direct)
  PROLOGUE
  fcvtzs x19, d0
  fcvtzs x16, d1
  ldr w9, [x19, #IMAGE_STACK_SIZE]
  cbz w9, 2f
  add x10, x19, #IMAGE_STACK
  add x10, x10, x9
  tbz w9, #3, 1f
  ldr x11, [x10, #-8]!
  stp x11, xzr, [sp, #-16]!
  subs w9, w9, #8
  b.eq 2f
  /* Pushing touches each page in turn, as stack guards need. */
1:
  ldp x11, x12, [x10, #-16]!
  stp x11, x12, [sp, #-16]!
  subs w9, w9, #16
  b.ne 1b
2:
  ARGUMENTS ldp, ldr
  blr x16
  RESULTS stp
  EPILOGUE

INTERNAL NAME(dt_capture)
  PROLOGUE
  mov x19, x2
  bl NAME(dcCallVoid)
  RESULTS stp
  EPILOGUE

/* dyncall restores its stack pointer from its frame pointer, so popping here is safe. */
INTERNAL NAME(dt_set_result_pointer)
  ldp x16, x8, [sp], #16
  br x16

INTERNAL NAME(dt_callback_entry)
  PROLOGUE
  sub sp, sp, #IMAGE_STACK
  mov x19, sp
  ARGUMENTS stp, str
  mov x0, x17
  mov x1, x19
  add x2, x29, #32
  bl NAME(dt_callback_called)
  RESULTS ldp
  EPILOGUE

/* Spelled in words, so that no assembler emits a relocation. */
INTERNAL NAME(dt_thunk_table), TABLE_ALIGN
.rept THUNK_TABLE / THUNK_SIZE
  .long 0x58000011 + (THUNK_TABLE / 4) * 32     /* ldr x17, slot */
  .long 0x58000010 + (THUNK_TABLE / 4 + 1) * 32 /* ldr x16, entry */
  br x16
  brk #0
.endr
