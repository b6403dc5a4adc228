/* What Linux and macOS have in common. */
#include "os.h"
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_key_t local_key;

__attribute__((constructor)) static void set_up(void) {
  if (pthread_key_create(&local_key, free_local_state) != 0) abort();
}

void os_lock(void) { pthread_mutex_lock(&lock); }
void os_unlock(void) { pthread_mutex_unlock(&lock); }
void os_condition_init(Condition *condition) { pthread_cond_init(condition, NULL); }
void os_condition_destroy(Condition *condition) { pthread_cond_destroy(condition); }
void os_wait(Condition *condition) { pthread_cond_wait(condition, &lock); }
void os_signal(Condition *condition) { pthread_cond_signal(condition); }

bool os_wait_for(Condition *condition, unsigned seconds) {
  struct timespec deadline;
  clock_gettime(CLOCK_REALTIME, &deadline);
  deadline.tv_sec += seconds;
  return pthread_cond_timedwait(condition, &lock, &deadline) != ETIMEDOUT;
}

static void *thread_main(void *run) {
  ((void (*)(void))run)();
  return NULL;
}

bool os_start_thread(void (*run)(void)) {
  pthread_attr_t attributes;
  pthread_t thread;
  if (pthread_attr_init(&attributes) != 0) return false;
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  pthread_attr_setstacksize(&attributes, OS_STACK_SIZE);
  bool started = pthread_create(&thread, &attributes, thread_main, (void *)run) == 0;
  pthread_attr_destroy(&attributes);
  return started;
}

static bool (*parks)(void);

static void on_fault(int number) {
  while (parks()) pause();
  /* The instruction runs again, and this time ends the process. */
  signal(number, SIG_DFL);
}

void os_park_on_fault(bool (*should_park)(void)) {
  parks = should_park;
  sigaction(SIGSEGV, &(struct sigaction){.sa_handler = on_fault}, NULL);
}

uintptr_t os_thread_id(void) { return (uintptr_t)pthread_self(); }
void *os_local(void) { return pthread_getspecific(local_key); }
void os_set_local(void *value) { pthread_setspecific(local_key, value); }
void os_at_exit(void (*hook)(void)) { atexit(hook); }
bool os_is_last_thread(void) { return false; }
Errors os_errors(void) { return (Errors){errno, 0}; }
void os_set_errors(Errors errors) { errno = errors.error_number; }

void *posix_open_library(const char *path, unsigned mode, Lines *reason) {
  int flags = mode & OPEN_GLOBAL ? RTLD_GLOBAL : RTLD_LOCAL;
#ifdef RTLD_DEEPBIND
  if (mode & OPEN_DEEP) flags |= RTLD_DEEPBIND;
#endif
  void *library = dlopen(path, flags | (mode & OPEN_LAZY ? RTLD_LAZY : RTLD_NOW));
  const char *error = library ? NULL : dlerror();
  if (error) lines_add(reason, error);
  return library;
}

void *os_find_host_symbol(const char *name) { return dlsym(RTLD_DEFAULT, name); }
