// builds: x86_64 -O2
// A loop that steps before it loads points at the end of the string before its table.
#include "common.h"

static const unsigned char bytes[8] = {'d', 'a', 'y', 0, 31, 28, 31, 30};

KEEP int sum_after(const unsigned char *before, int count) {
  int sum = 0;
  while (count--) sum += *++before;
  return sum;
}

int main(void) { printf("%d\n", sum_after(bytes + 3, 4) + *(volatile const unsigned char *)(bytes + 4)); }
