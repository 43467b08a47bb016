// Two branches on flags are one comparison.
// builds: x86_64 -O0, x86_64 -O2
// shows: == 1\.5
#include "common.h"

KEEP static void tell(double x) {
  if (x == 1.5) puts("same");
  putchar('.');
}

int main(int argc, char **argv) {
  tell(argc + 0.5);
  tell(strtod("nan", NULL));
}
