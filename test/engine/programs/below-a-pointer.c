// A callee reaches below the address that it is given.
// builds: x86_64 -O0, x86_64 -O2, mipsel -O0
#include "common.h"

KEEP static int look_back(int *item) { return item[-1] * 10 + item[-2]; }

int main(int argc, char **argv) {
  int items[4] = {argc, argc + 1, argc + 2, argc + 3};
  printf("%d %d\n", look_back(items + 2), items[0]);
}
