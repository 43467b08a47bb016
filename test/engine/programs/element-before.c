// builds: i686 -O2 clang, x86_64 -O1
// A callee reaches the element before the one that it is given.
#include "common.h"

KEEP void bump_previous(int *element) { element[-1] += element[0] + element[1]; }

int main(void) {
  int numbers[3] = {7, 8, 9};
  bump_previous(&numbers[1]);
  printf("%d\n", numbers[0]);
}
