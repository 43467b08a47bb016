// Two ways fill the stack cells of one call, under a stack pointer that is not fixed.
// builds: x86_64 -O2, x86_64 -Os, i686 -O2
#include "common.h"

KEEP static void show(int size, const char *format, int wide, const char *text) {
  char *room = __builtin_alloca(size);
  if (wide)
    snprintf(room, size, format, 1, 2, 3, size + 1, text);
  else
    snprintf(room, size, format, 1, 2, 3, 9, "narrow");
  puts(room);
}

int main(int argc, char **argv) {
  for (int wide = 0; wide < 2; wide++) show(argc + 40, "%d %d %d %d %s", wide, "wide");
}
