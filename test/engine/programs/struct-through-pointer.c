// A callee that is not known returns a struct through a hidden pointer.
// builds: i686 -O2, aarch64 -O2, x86_64 -O2
#include "common.h"

struct triple { long a, b, c; };

KEEP static struct triple spread(long x) { return (struct triple){x + 1, x * 2, x - 7}; }

KEEP static long gather(struct triple (*make)(long), long x) {
  struct triple made = make(x);
  return made.a * 3 + made.b * 5 + made.c;
}

int main(int argc, char **argv) { printf("%ld\n", gather(spread, argc + 20)); }
