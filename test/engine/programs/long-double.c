// An x87 value travels in stack cells, and a complex one in two registers.
// builds: x86_64 -O2, i686 -O2, i686 -O0
#include "common.h"

KEEP static long double blend(long double a, long double b) { return a * 0.25L + b; }
#ifdef __x86_64__
KEEP static _Complex long double both(int x) { return __builtin_complex(x + 1.0L, x - 3.0L); }
#else
#define both(x) (x)
#endif

int main(int argc, char **argv) { printf("%Lg %g\n", blend(argc, 1.5L), (double)__imag__ both(argc)); }
