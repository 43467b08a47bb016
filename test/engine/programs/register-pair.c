// A function that others may call gives both halves of a 64-bit result.
// builds: i686 -O2, arm -O2, mips -O2, mipsel -O0, powerpc -O2
// shows: return a1 \+ 5;
#include "common.h"

KEEP static uint64_t add_five(uint64_t x) { return x + 5; }

uint64_t (*volatile pointer)(uint64_t) = add_five;

int main(int argc, char **argv) { printf("%llx\n", (unsigned long long)pointer(0x1fffffffeull + argc)); }
