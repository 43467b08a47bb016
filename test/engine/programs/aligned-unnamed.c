// An unnamed argument is aligned more than the stack is.
// builds: x86_64 -O0, x86_64 -O2
#include "common.h"

struct __attribute__((aligned(64))) wide { long parts[8]; };

KEEP static long last_part(int skipped, ...) {
  va_list list;
  va_start(list, skipped);
  while (skipped-- > 0) va_arg(list, int);
  long part = va_arg(list, struct wide).parts[7];
  va_end(list);
  return part;
}

int main(int argc, char **argv) {
  struct wide wide = {{1, 2, 3, 4, 5, 6, 7, argc + 7}};
  printf("%ld %ld\n", last_part(0, wide), last_part(1, 0, wide));
}
