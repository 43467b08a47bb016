// The GOT pointer is spilt, and a difference is taken from an address in a page.
// builds: mips -O0, mipsel -O0 clang, mipsel -O2 clang, i686 -O0
#include "common.h"

static const char digits[] = "0123456789abcdef";

KEEP static int value_of(int c) {
  char copy[2] = {c, 0};
  return strstr(digits, copy) - digits;
}

int main(int argc, char **argv) { printf("%d\n", value_of('a' + argc)); }
