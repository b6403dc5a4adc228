/* The threads that run async calls, shared by the whole process. */
#include "pool.h"
#include "call.h"
#include <stdatomic.h>
#include <string.h>

enum { MAX_THREADS = 128, IDLE_SECONDS = 10, LINGER_SPINS = 2000, LINGER_RETRY = 32 };

typedef struct {
  Message message; /* first, so that freeing the message frees the job */
  Address target;
  double through_dyncall;
  void (*release)(void *);
  Step *recipe;
  size_t steps;
  Image image; /* last, as its stack follows it */
} Job;

static Message *first, *last;
static Condition work;
static bool ready;
static int threads, idle;
/* A thread is on its way. It will summon the next, so quick jobs do not wake the whole pool. */
static bool summoned;

static void serve(void);

/* With the lock held. Returns whether `work` is to be signalled, which is best done without it. */
static bool summon(void) {
  if (!first || summoned) return false;
  if (idle > 0) return summoned = true;
  if (threads < MAX_THREADS && os_start_thread(serve)) {
    threads++;
    summoned = true;
  }
  return false;
}

static void run(Job *job) {
  dt_call_errno(to_address(&job->image), job->target, job->through_dyncall ? dt_thread_vm() : 0);
  void *text = (void *)(uintptr_t)job->image.result_gpr[0];
  job->message.copies = follow_recipe(job->recipe, job->steps, &job->image);
  free(job->recipe);
  if (job->release && text) job->release(text);
}

/* Changes with each job, so that it can be watched without the lock. */
static atomic_uint submissions;

/*
 * With the lock held. After an await the next job often comes within microseconds, and waking a
 * thread takes longer than that. Where lingering was in vain, it is rarely tried again.
 */
static void linger(void) {
  static unsigned misses;
  if (first || summoned || misses++ % LINGER_RETRY != 0) return;
  summoned = true;
  unsigned seen = submissions;
  os_unlock();
  for (int i = 0; i < LINGER_SPINS && submissions == seen; i++) {
#ifdef __aarch64__
    __asm__ volatile("isb");
#else
    __asm__ volatile("pause");
#endif
  }
  os_lock();
  summoned = false;
  if (first) misses = 0;
}

static void serve(void) {
  Local *local = local_state();
  os_lock();
  summoned = false;
  for (bool expired = false; first || !expired;) {
    if (!first) {
      idle++;
      expired = !os_wait_for(&work, IDLE_SECONDS);
      idle--;
      summoned = false;
      continue;
    }
    Message *message = local->job = first;
    first = message->next;
    bool signal = summon();
    os_unlock();
    if (signal) os_signal(&work);
    run((Job *)message);
    os_lock();
    local->job = NULL;
    expired = false;
    Context *context = message->context;
    context_post(message);
    if (--context->jobs == 0) os_signal(&context->jobs_done);
    linger();
  }
  threads--;
  os_unlock();
}

int32_t dt_submit(Address context, double id, Address image_address, Address target,
                  double through_dyncall, Address release, Address recipe, double steps) {
  const Image *image = to_pointer(image_address);
  Job *job = or_abort(malloc(sizeof(Job) + image->stack_size));
  job->message = (Message){
      .context = to_pointer(context),
      .event = EVENT_JOB_DONE,
      .id = (int32_t)id,
      .image = &job->image,
  };
  job->target = target;
  job->through_dyncall = through_dyncall;
  job->release = (void (*)(void *))to_pointer(release);
  job->steps = (size_t)steps;
  job->recipe = copy_recipe(to_pointer(recipe), job->steps);
  memcpy((char *)job + offsetof(Job, image), image, sizeof(Image) + image->stack_size);

  os_lock();
  if (!ready) os_condition_init(&work);
  ready = true;
  if (first) last->next = &job->message;
  else first = &job->message;
  last = &job->message;
  bool signal = summon();
  bool accepted = threads > 0;
  if (accepted) job->message.context->jobs++;
  else first = NULL;
  os_unlock();

  submissions++;
  if (signal) os_signal(&work);
  if (accepted) return 1;
  free(job->recipe);
  free(job);
  return 0;
}

static bool is_in_job(void) {
  const Local *local = os_local();
  return local && local->job;
}

void abandon_jobs(void) { os_park_on_fault(is_in_job); }
