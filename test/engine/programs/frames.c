// A variable-length array, an over-aligned one, and longjmp.
// builds: x86_64 -O2, x86_64 -O0, aarch64 -O2, riscv64 -O2
#include "common.h"

#include <setjmp.h>

static jmp_buf back;

KEEP static int sum(const int *items, int count) {
  int total = (uintptr_t)items % 64 == 0;
  for (int i = 0; i < count; i++) total += items[i];
  if (count == 3) longjmp(back, total);
  return total;
}

KEEP static int squares(int count) {
  int items[count];
  for (int i = 0; i < count; i++) items[i] = i * i;
  return items[count - 1] + items[count / 2];
}

int main(int argc, char **argv) {
  _Alignas(64) int items[3] = {argc, 2, 3};
  if (setjmp(back) == 0) sum(items, 3);
  printf("%d %d\n", sum(items, 2), squares(argc + 9));
}
