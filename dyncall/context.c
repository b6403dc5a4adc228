#include "context.h"
#include <string.h>

enum { MAX_QUEUED = 16384, MAX_QUEUED_BYTES = 16 << 20 };

static Context *contexts;
static uintptr_t last_serial;

void take_arguments(Frame *frame, const Image *image, const void *stack, Shape shape) {
  /* Word by word, as they have only just been stored that way. */
  const volatile Image *fresh = image;
#pragma GCC unroll 9
  for (size_t i = 0; i < 9; i++) frame->image.gpr[i] = fresh->gpr[i];
#pragma GCC unroll 8
  for (size_t i = 0; i < 8; i++) frame->image.fpr[i] = fresh->fpr[i];
  if (shape.stack_size > 0) memcpy(frame->stack, stack, shape.stack_size);
}

void give_result(Image *image, Shape shape, const Frame *frame) {
  static const Image zeros;
  const Image *from = frame ? &frame->image : &zeros;
  for (size_t i = 0; i < 2; i++) image->result_gpr[i] = (uint64_t)word_at(&from->result_gpr[i]);
#pragma GCC unroll 4
  for (size_t i = 0; i < 4; i++) image->result_fpr[i] = (uint64_t)word_at(&from->result_fpr[i]);
  if (shape.result_size == 0) return;
  void *memory = (void *)(uintptr_t)image->gpr[shape.result_gpr];
  if (frame) memcpy(memory, frame->stack, shape.result_size);
  else memset(memory, 0, shape.result_size);
  image->result_gpr[0] = (uintptr_t)memory;
}

static size_t weight(const Message *message) {
  return message->shape.stack_size + (message->copies ? message->copies->bytes : 0);
}

/* With the lock held. */
static void finish(Message *message, const Frame *result) {
  if (message->waiter) {
    give_result(message->image, message->shape, result);
    message->answered = true;
    os_signal(message->waiter);
  } else {
    free_copies(message->copies);
    free(message);
  }
}

static Message *take_next(Context *context) {
  Message *message = context->head;
  if (!message) return NULL;
  context->head = message->next;
  context->queued--;
  context->queued_bytes -= weight(message);
  return message;
}

/* With the lock held. */
static void wake_if_needed(Context *context) {
  if (!context->head || context->woken || context->paused) return;
  context->woken = true;
  context->gate.wake(context->gate.runtime);
}

void context_post(Message *message) {
  Context *context = message->context;
  if (context->deaf) {
    finish(message, NULL);
    return;
  }
  message->next = NULL;
  if (context->head) context->tail->next = message;
  else context->head = message;
  context->tail = message;
  context->queued++;
  context->queued_bytes += weight(message);
  wake_if_needed(context);
}

bool context_is_full(const Context *context) {
  return context->queued >= MAX_QUEUED || context->queued_bytes >= MAX_QUEUED_BYTES;
}

static void show(Frame *frame, const Message *message) {
  frame->event = (int32_t)message->event;
  frame->id = message->id;
  frame->job = message->job;
  if (message->event == EVENT_JOB_DONE) frame->image = *message->image;
  if (message->event == EVENT_FOREIGN_CALLBACK) {
    take_arguments(frame, message->image, message->stack, message->shape);
  }
}

void context_serve(Context *context) {
  os_lock();
  /* `serving` is set already if JS runs an event loop from inside a message. */
  while (context->head && !context->serving && !context->paused) {
    Message *message = context->serving = take_next(context);
    show(context->frame, message);
    os_unlock();
    bool finished = context->gate.enter(context->gate.runtime);
    os_lock();
    if (context->serving) finish(message, finished ? context->frame : NULL);
    context->serving = NULL;
  }
  context->woken = false;
  os_unlock();
}

void context_pause(Context *context, bool paused) {
  os_lock();
  context->paused = paused;
  wake_if_needed(context);
  os_unlock();
}

static void deafen(Context *context) {
  context->deaf = true;
  /* The process may be exiting from inside a callback, which then never returns. */
  if (context->serving && context->serving->waiter) {
    finish(context->serving, NULL);
    context->serving = NULL;
  }
  for (Message *message; (message = take_next(context));) finish(message, NULL);
}

void context_deafen(Context *context) {
  os_lock();
  deafen(context);
  os_unlock();
}

static void deafen_all(void) {
  os_lock();
  for (Context *context = contexts; context; context = context->next) deafen(context);
  os_unlock();
}

Context *context_new(Frame *frame, Gate gate) {
  Context *context = or_abort(calloc(1, sizeof(Context)));
  context->frame = frame;
  context->gate = gate;
  os_condition_init(&context->jobs_done);
  os_lock();
  if (last_serial == 0) os_at_exit(deafen_all);
  context->serial = ++last_serial;
  context->next = contexts;
  contexts = context;
  os_unlock();
  return context;
}

Context *context_find(uintptr_t serial) {
  os_lock();
  Context *context = contexts;
  while (context && context->serial != serial) context = context->next;
  os_unlock();
  return context;
}

bool context_end(Context *context, int seconds) {
  os_lock();
  deafen(context);
  while (context->jobs > 0 && seconds != 0) {
    if (seconds == FOREVER) os_wait(&context->jobs_done);
    else if (!os_wait_for(&context->jobs_done, (unsigned)seconds)) break;
  }
  bool ended = context->jobs == 0;
  if (ended) {
    Context **link = &contexts;
    while (*link != context) link = &(*link)->next;
    *link = context->next;
    os_condition_destroy(&context->jobs_done);
    free(context);
  }
  os_unlock();
  return ended;
}
