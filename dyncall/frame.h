/* Memory that JS and the helper share. backends/native/frame.ts has the same offsets. */
#ifndef DT_FRAME_H
#define DT_FRAME_H

#define IMAGE_GPR 0
#define IMAGE_FPR 72
#define IMAGE_RESULT_GPR 136
#define IMAGE_RESULT_FPR 152
#define IMAGE_STACK_SIZE 184
#define IMAGE_STACK 208

/* A table of callback thunks is this long, and so is the table of their data that follows it. */
#define THUNK_TABLE 16384
#define THUNK_SIZE 16

#ifndef __ASSEMBLER__
#include <stddef.h>
#include <stdint.h>

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

/* Exports take addresses as doubles: the one type that every runtime passes at full speed. */
typedef double Address;
static inline void *to_pointer(Address address) { return (void *)(intptr_t)address; }
static inline Address to_address(const void *pointer) { return (Address)(intptr_t)pointer; }

/* The registers of one call. Its stack arguments follow it in memory. */
typedef struct {
  uint64_t gpr[9];
  uint64_t fpr[8];
  uint64_t result_gpr[2];
  uint64_t result_fpr[4];
  uint32_t stack_size;
  uint16_t gpr_count; /* the highest in use, plus one */
  uint16_t fpr_mask;
  int32_t error_number;
  uint32_t last_error;
  uint64_t padding;
} Image;

static inline unsigned char *stack_of(Image *image) { return (unsigned char *)(image + 1); }

/* JS writes a word as two halves, and reading it whole would wait for both to reach the cache. */
static inline int64_t word_at(const void *word) {
  typedef const volatile uint32_t __attribute__((may_alias)) Half;
  Half *halves = word;
  return (int64_t)(halves[0] | (uint64_t)halves[1] << 32);
}

enum { STACK_CAPACITY = 69632, TEXT_SLOTS = 64, TEXT_SLOT_SIZE = 64 };

/* Bits of Frame.status. */
enum { STATUS_CALLING = 1, STATUS_OVERFLOW = 4 };

/* Why JS is being entered. */
typedef enum {
  EVENT_CALLBACK,
  EVENT_FOREIGN_CALLBACK,
  EVENT_CALLBACK_RETIRED,
  EVENT_JOB_DONE,
  EVENT_ANSWERED,
} Event;

/* One for each JS thread, and touched by no other thread. */
typedef struct {
  Image image;
  unsigned char stack[STACK_CAPACITY];
  int32_t status;
  int32_t event;
  int32_t id;  /* of the callback or job */
  int32_t job; /* the job that a foreign callback came from, or -1 */
  uint64_t pointer;
  /* If set, the runtime's own callback, for EVENT_CALLBACK. It ends by setting EVENT_ANSWERED. */
  void (*entry)(void);
  char texts[TEXT_SLOTS][TEXT_SLOT_SIZE];
} Frame;

_Static_assert(offsetof(Image, fpr) == IMAGE_FPR, "offset");
_Static_assert(offsetof(Image, result_gpr) == IMAGE_RESULT_GPR, "offset");
_Static_assert(offsetof(Image, result_fpr) == IMAGE_RESULT_FPR, "offset");
_Static_assert(offsetof(Image, stack_size) == IMAGE_STACK_SIZE, "offset");
_Static_assert(offsetof(Frame, stack) == IMAGE_STACK, "offset");
#endif

#endif
