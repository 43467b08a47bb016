// A string and a row of zeros that the compiler wrote word by word.
// builds: x86_64 -O2, x86_64 -O0
// shows: memcpy\(.*"a short label"
#include "common.h"

KEEP static void show(const char *text, long *counts) { printf("%s %ld\n", text, counts[5]); }

KEEP static void clear(long *counts) { memset(counts, 0, 6 * sizeof *counts); }

int main(int argc, char **argv) {
  char label[] = "a short label";
  long counts[6];
  counts[5] = argc;
  show(label, counts);
  clear(counts);
  show(label + argc, counts);
}
