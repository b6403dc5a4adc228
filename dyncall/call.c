#include "call.h"
#include "memory.h"
#include "os.h"
#include <dyncall.h>
#include <string.h>

/* Calls dcCallVoid, then saves every result register: dyncall itself returns only one. */
void dt_capture(DCCallVM *vm, void *target, Image *image);

#if defined(__aarch64__)
/* Takes the real target and the value of x8 off the stack, as dyncall cannot set that register. */
void dt_set_result_pointer(void);
enum { GPRS = 8 };
#elif defined(_WIN32)
enum { GPRS = 4 };
#else
enum { GPRS = 6 };
#endif

Local *local_state(void) {
  Local *local = os_local();
  if (!local) os_set_local(local = or_abort(calloc(1, sizeof(Local))));
  return local;
}

typedef struct Block {
  struct Block *below;
  _Alignas(16) char bytes[];
} Block;

Address dt_push_block(double size) {
  Local *local = local_state();
  Block *block = malloc(sizeof(Block) + (size_t)size);
  if (!block) return 0;
  /* Below this size, malloc mostly reuses memory that has its pages already. */
  if (size >= 32 << 20) os_will_fill(block->bytes, (size_t)size);
  block->below = local->blocks;
  local->blocks = block;
  return to_address(block->bytes);
}

static void pop_block(Local *local) {
  Block *block = local->blocks;
  local->blocks = block->below;
  free(block);
}

void dt_pop_block(void) { pop_block(local_state()); }

void free_local_state(void *state) {
  Local *local = state;
  while (local && local->blocks) pop_block(local);
  if (local && local->vm) dcFree(local->vm);
  free(local);
}

Address dt_thread_vm(void) {
  Local *local = local_state();
  /* A VM that is too small drops arguments silently, and some of its size goes to registers. */
  if (!local->vm) local->vm = or_abort(dcNewCallVM(STACK_CAPACITY + 1024));
  return to_address(local->vm);
}

static void push_registers(DCCallVM *vm, Image *image) {
  /* Stack words reach the stack only once the integer registers are full. */
  unsigned gprs = image->stack_size > 0 || image->gpr_count > GPRS ? GPRS : image->gpr_count;
#ifdef _WIN32
  /* dyncall puts each position in both banks. */
  for (unsigned i = 0; i < gprs || image->fpr_mask >> i; i++) {
    dcArgLongLong(vm, word_at(image->fpr_mask >> i & 1 ? &image->fpr[i] : &image->gpr[i]));
  }
#else
  for (unsigned i = 0; i < gprs; i++) dcArgLongLong(vm, word_at(&image->gpr[i]));
  for (unsigned i = 0; image->fpr_mask >> i; i++) {
    double bits;
    memcpy(&bits, &image->fpr[i], sizeof bits);
    dcArgDouble(vm, bits);
  }
#endif
}

void dt_call_dyncall(Address image_address, Address target_address, Address vm_address) {
  Image *image = to_pointer(image_address);
  void *target = to_pointer(target_address);
  DCCallVM *vm = to_pointer(vm_address);
  dcReset(vm);
  push_registers(vm, image);
#if defined(__aarch64__)
  if (image->gpr_count > GPRS) {
    dcArgPointer(vm, target);
    dcArgLongLong(vm, word_at(&image->gpr[GPRS]));
    target = (void *)dt_set_result_pointer;
  }
#endif
  for (uint32_t at = 0; at < image->stack_size; at += 8) {
    dcArgLongLong(vm, word_at(stack_of(image) + at));
  }
  dt_capture(vm, target, image);
}

void dt_call_errno(Address image_address, Address target, Address vm) {
  Image *image = to_pointer(image_address);
  os_set_errors((Errors){0});
  if (vm != 0) dt_call_dyncall(image_address, target, vm);
  else dt_call_direct(image_address, target);
  Errors errors = os_errors();
  image->error_number = errors.error_number;
  image->last_error = errors.last_error;
}
