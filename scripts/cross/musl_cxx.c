// What Debian's libstdc++ wants of glibc and musl does not have. Bun calls none of the traps.

char __libc_single_threaded;

// The destructors of thread-local objects are not run.
int __cxa_thread_atexit_impl(void) { return 0; }
int _dl_find_object(void) { return -1; }
void arc4random(void) { __builtin_trap(); }
void __strftime_l(void) { __builtin_trap(); }
