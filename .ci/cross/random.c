// Rust's library needs bcryptprimitives.dll for this one function, and Wine 8 lacks it.

#include <windows.h>

BOOLEAN WINAPI SystemFunction036(void *buffer, ULONG bytes);

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *buffer, SIZE_T bytes) {
  return SystemFunction036(buffer, (ULONG)bytes);
}
