// An argument is moved to another register and also stored, on its way to a variadic callee.
// builds: mipsel -O0 clang, mips -O0, x86_64 -O0
#include "common.h"

KEEP static int add(int count, ...) {
  va_list list;
  va_start(list, count);
  int sum = 0;
  while (count-- > 0) sum = sum * 3 + va_arg(list, int);
  va_end(list);
  return sum;
}

KEEP static int spread(int a, int unused, int c) { return add(8, a, c + 1, 2, 3, 4, 5, a, 7); }

int (*volatile pointer)(int, int, int) = spread;

int main(int argc, char **argv) { printf("%d\n", pointer(argc, 0, 5)); }
