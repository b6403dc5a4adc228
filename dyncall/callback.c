/*
 * A callback is a thunk, which loads its slot's address and jumps to dt_callback_entry. That saves
 * the argument registers as an image, and calls dt_callback_called.
 */
#include "callback.h"
#include "call.h"
#include <stdatomic.h>
#include <string.h>

void dt_callback_entry(void);

/* Only `thread` may read a slot without the lock, and only it writes one. */
typedef struct Slot {
  _Atomic uintptr_t thread;
  Context *context;
  void *code;
  struct Slot *next_free;
  Step *recipe;
  uint32_t steps;
  int32_t id;
  Shape shape;
  bool waits;
  bool has_posted;
} Slot;

enum { SLOTS = THUNK_TABLE / THUNK_SIZE };

/* Never freed: C may keep a thunk's address for as long as it likes. */
typedef struct Table {
  struct Table *next;
  Slot slots[SLOTS];
} Table;

static Table *tables;
/* First in, first out, so that a stale pointer is likelier to meet a closed slot. */
static Slot *first_free, *last_free;

static void release(Slot *slot) {
  slot->next_free = NULL;
  if (first_free) last_free->next_free = slot;
  else first_free = slot;
  last_free = slot;
}

static bool add_table(void) {
  unsigned char *code = os_map_thunks();
  if (!code) return false;
  Table *table = or_abort(calloc(1, sizeof(Table)));
  for (size_t i = 0; i < SLOTS; i++) {
    Slot *slot = &table->slots[i];
    void *data[2] = {slot, (void *)dt_callback_entry};
    slot->code = code + i * THUNK_SIZE;
    memcpy(code + THUNK_TABLE + i * THUNK_SIZE, data, sizeof data);
    release(slot);
  }
  table->next = tables;
  tables = table;
  return true;
}

Address dt_callback_open(Address context, double id, double stack_size, double result_size,
                         double result_gpr, Address recipe, double steps) {
  os_lock();
  Slot *slot = first_free || add_table() ? first_free : NULL;
  if (slot) {
    first_free = slot->next_free;
    slot->context = to_pointer(context);
    slot->id = (int32_t)id;
    slot->shape = (Shape){(uint32_t)stack_size, (uint32_t)result_size, (uint32_t)result_gpr};
    slot->waits = recipe == 0;
    slot->has_posted = false;
    slot->steps = (uint32_t)steps;
    slot->recipe = copy_recipe(to_pointer(recipe), slot->steps);
    slot->thread = os_thread_id();
  }
  os_unlock();
  return to_address(slot);
}

Address dt_callback_code(Address slot) { return to_address(((Slot *)to_pointer(slot))->code); }

static void detach(Slot *slot) {
  slot->thread = 0;
  slot->context = NULL;
  free(slot->recipe);
  slot->recipe = NULL;
}

int32_t dt_callback_close(Address slot_address) {
  Slot *slot = to_pointer(slot_address);
  os_lock();
  bool lingers = slot->has_posted && slot->context && slot->context->head;
  if (lingers) {
    Message *message = or_abort(malloc(sizeof(Message)));
    *message = (Message){.context = slot->context, .event = EVENT_CALLBACK_RETIRED, .id = slot->id};
    context_post(message);
  }
  detach(slot);
  release(slot);
  os_unlock();
  return lingers;
}

void orphan_callbacks(Context *context) {
  os_lock();
  for (Table *table = tables; table; table = table->next) {
    for (Slot *slot = table->slots; slot < table->slots + SLOTS; slot++) {
      if (slot->context == context) detach(slot);
    }
  }
  os_unlock();
}

static bool enter_by_ffi(Frame *frame) {
  frame->entry();
  bool answered = frame->event == EVENT_ANSWERED;
  /* An outer callback must not take this answer for its own. */
  frame->event = EVENT_CALLBACK;
  return answered;
}

static void call_here(Slot *slot, Image *image, const void *stack) {
  /* The callback may close itself. */
  Context *context = slot->context;
  Shape shape = slot->shape;
  Frame *frame = context->frame;
  if (!(frame->status & STATUS_CALLING)) {
    /* With no JS below us, this may be an exit handler, and the runtime may be gone. */
    os_lock();
    bool deaf = context->deaf;
    os_unlock();
    if (deaf) {
      give_result(image, shape, NULL);
      return;
    }
  }
  frame->event = EVENT_CALLBACK;
  frame->id = slot->id;
  take_arguments(frame, image, stack, shape);
  bool finished = frame->entry ? enter_by_ffi(frame) : context->gate.enter(context->gate.runtime);
  if (!finished && frame->status & STATUS_CALLING) frame->status |= STATUS_OVERFLOW;
  give_result(image, shape, finished ? frame : NULL);
}

/* A message that owns its arguments, so that the caller can go on. */
static Message *detached_copy(const Message *message, const Slot *slot) {
  size_t stack_size = slot->shape.stack_size;
  Message *copy = or_abort(malloc(sizeof(Message) + sizeof(Image) + stack_size));
  *copy = *message;
  copy->image = memcpy(copy + 1, message->image, IMAGE_RESULT_GPR);
  copy->stack = memcpy(stack_of(copy->image), message->stack, stack_size);
  copy->copies = follow_recipe(slot->recipe, slot->steps, copy->image);
  return copy;
}

/* With the lock held. */
static void call_across(Slot *slot, Image *image, const void *stack) {
  const Local *local = os_local();
  const Message *job = local ? local->job : NULL;
  Message message = {
      .context = slot->context,
      .event = EVENT_FOREIGN_CALLBACK,
      .id = slot->id,
      .job = job && job->context == slot->context ? job->id : -1,
      .shape = slot->shape,
      .image = image,
      .stack = stack,
  };
  slot->has_posted = true;
  if (!slot->waits && !context_is_full(slot->context)) {
    context_post(detached_copy(&message, slot));
    return;
  }
  Condition answered;
  os_condition_init(&answered);
  message.waiter = &answered;
  context_post(&message);
  while (!message.answered) os_wait(&answered);
  os_condition_destroy(&answered);
}

void dt_callback_called(Slot *slot, Image *image, const void *stack) {
  /* Running JS must not change the errno that C is about to report. */
  Errors errors = os_errors();
  if (atomic_load_explicit(&slot->thread, memory_order_relaxed) == os_thread_id()) {
    call_here(slot, image, stack);
  } else {
    os_lock();
    if (slot->context && !os_is_last_thread()) call_across(slot, image, stack);
    else give_result(image, slot->shape, NULL);
    os_unlock();
  }
  os_set_errors(errors);
}
