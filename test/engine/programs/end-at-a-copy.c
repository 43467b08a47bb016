// The last table of `.data` ends where the loader puts its copy of `stdout`, so one address stands for both.
// builds: x86_64 -O2
// shows: != data\.
#include "common.h"

const char *names[8] = {"a", "b", "c", "d", "e", "f", "g", "h"};

int main(void) {
  for (int i = 0; i < 8; i++) fputs(names[i], stdout);
}
