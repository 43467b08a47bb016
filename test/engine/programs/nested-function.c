// A register outside the convention is kept in the frame and handed on.
// builds: x86_64 -O0
#include "common.h"

int main(int argc, char **argv) {
  int count = argc;
  void outer(void) {
    void inner(void) { count += 4; }
    inner();
  }
  outer();
  printf("%d\n", count);
}
