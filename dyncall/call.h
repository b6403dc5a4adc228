/* The ways to make a call. Each takes the arguments from an image and leaves the result there. */
#ifndef DT_CALL_H
#define DT_CALL_H

#include "frame.h"

/*
 * Not declared here, because C cannot: dt_jump0 to dt_jump7 take the target's own arguments, and
 * then its address as a double in floating-point register 0 to 7.
 */

/* In assembly: loads the registers, copies the stack and calls. */
void dt_call_direct(Address image, Address target);

/* This thread's dyncall VM. It serves nested calls too: dyncall is done with it once C runs. */
EXPORT Address dt_thread_vm(void);

/* Pushes the same words with dyncall. */
EXPORT void dt_call_dyncall(Address image, Address target, Address vm);

/* Through dyncall if there is a `vm`, else direct; with errno cleared before and recorded after. */
EXPORT void dt_call_errno(Address image, Address target, Address vm);

/* A stack of blocks for large arguments. Those of a Worker that ends mid-call go with it. */
EXPORT Address dt_push_block(double size);
EXPORT void dt_pop_block(void);

/* What each thread has for itself, made on first use. */
typedef struct {
  void *vm;
  struct Block *blocks;
  struct Message *job; /* the one being run, on a thread of the pool */
} Local;
Local *local_state(void);

#endif
