// builds: mipsel -O0
// The imaginary part comes back in a register of its own.
#include "common.h"

static __attribute__((noinline)) _Complex float turn(float x) { return __builtin_complex(x, x + 1); }

int main(void) {
  _Complex float z = turn(2);
  printf("%f %f\n", __real__ z, __imag__ z);
}
