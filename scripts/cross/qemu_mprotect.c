// qemu 7.2 refuses to protect no bytes, which Bun asks for with each small resizable buffer.
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

// The programs that a test starts are x64 ones.
__attribute__((constructor)) static void hide(void) { unsetenv("LD_PRELOAD"); }

int mprotect(void *address, size_t size, int protection) {
  return size == 0 ? 0 : (int)syscall(SYS_mprotect, address, size, protection);
}
