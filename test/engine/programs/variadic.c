// Unnamed arguments of each class, some on the stack, and a va_list that is passed on.
// builds: x86_64 -O2, x86_64 -Os, aarch64 -O2, mips -O0, powerpc -O2, i686 -O2
#include "common.h"

KEEP static double total(const char *kinds, va_list list) {
  double sum = 0;
  for (; *kinds; kinds++) sum = sum * 2 + (*kinds == 'i' ? va_arg(list, int) : va_arg(list, double));
  return sum;
}

KEEP static double add(const char *kinds, ...) {
  va_list list;
  va_start(list, kinds);
  double sum = total(kinds, list);
  va_end(list);
  return sum;
}

int main(int argc, char **argv) {
  printf("%g\n", add("id", argc, 2.5));
  printf("%g\n", add("iiiiiiid", argc, 2, 3, 4, 5, 6, 7, 0.5));
}
