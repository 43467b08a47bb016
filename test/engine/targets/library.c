/* A DLL with all that MinGW's start-up code runs for it. */
#include <windows.h>

static int events = 100;

__attribute__((constructor)) static void prepare(void) { events *= 3; }

BOOL WINAPI DllMain(HINSTANCE module, DWORD reason, void *reserved)
{
    if (reason == DLL_PROCESS_ATTACH)
        events += 41;
    return TRUE;
}

static int twice(int x) { return 2 * x + events; }
static int negate(int x) { return -x; }
int (*steps[])(int) = { twice, negate };

/* It fills rsi and rdi before its calls, which are no arguments here. */
__declspec(dllexport) int apply(int which, int x, int y, int z)
{
    int first = steps[which & 1](x);
    return steps[first & 1](y) * first + z + x;
}
