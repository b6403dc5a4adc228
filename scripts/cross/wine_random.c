// Bun needs bcryptprimitives.dll, which Wine 8 does not have.
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL ProcessPrng(void *bytes, SIZE_T size) {
  return RtlGenRandom(bytes, (ULONG)size);
}
