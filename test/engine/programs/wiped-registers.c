// builds: x86_64 -O2
// Registers that hardened code clears before it returns are no results.
#include "common.h"

__attribute__((zero_call_used_regs("all"))) static long triple(long x) { return 3 * x; }

long (*volatile callback)(long) = triple;

int main(void) { printf("%ld\n", callback(14)); }
