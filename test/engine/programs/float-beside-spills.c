// builds: mipsel -O0 clang
// A float that is set for a call goes before integers that are only left in their registers.
#include "common.h"

static double widen(float x) { return x; }

static double (*convert)(float);

int main(void) {
  convert = widen;
  if (convert(1) != 1.0) abort();
  exit(0);
}
