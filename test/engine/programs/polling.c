// builds: x86_64 -O2, aarch64 -O0
// A loop that waits for memory to change must read it each time.
#include "common.h"
#include <signal.h>
#include <sys/time.h>

static volatile int has_rung;

static void ring(int signal) { has_rung = signal; }

KEEP void wait_for(volatile int *flag) {
  while (!*flag) {
  }
}

int main(void) {
  struct itimerval soon = {{0, 0}, {0, 20000}};
  signal(SIGALRM, ring);
  setitimer(ITIMER_REAL, &soon, NULL);
  wait_for(&has_rung);
  printf("%d\n", has_rung);
}
