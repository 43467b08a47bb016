// The code after a call that never returns is shown if its compiler kept it.
// builds: x86_64 -O0
// shows: unreached
#include "common.h"

static void leave(void) { exit(0); }

int main(void) {
  puts("reached");
  leave();
  puts("unreached");
}
