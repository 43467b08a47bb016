// builds: aarch64 -O2, powerpc -O2
// A long double of 16 bytes passes through the compiler's routines whole.
#include "common.h"

KEEP long double third(long double x) { return x < 0 ? 3.1415926535897932384626433832795029L : x / 3; }

int main(void) {
  long double part = third(1);
  printf("%a %a\n", (double)(part - (double)part), (double)(third(-1) - 3.141592653589793));
}
