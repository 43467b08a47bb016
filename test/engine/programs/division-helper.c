// A jump into an unrolled loop.
// builds: arm -O2
#include "common.h"

int main(int argc, char **argv) {
  for (int n = 1; n < 1000000; n *= 7) printf("%d\n", 123456789 / (n + argc));
}
