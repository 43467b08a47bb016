// A handler sees each of two stores, with a read between them that is made only to fault.
// builds: x86_64 -O2, aarch64 -O2, riscv64 -O0, arm -O2 clang
// shows: volatile
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>

static volatile int step, log_of_steps;
static char *volatile guard;

static void note(void) { log_of_steps = log_of_steps * 10 + step; }

static void handle(int number)
{
    note();
    mprotect(guard, 4096, PROT_READ);
}

int main(void)
{
    struct sigaction action = {.sa_handler = handle};
    guard = mmap(0, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    sigaction(SIGSEGV, &action, 0);
    step = 4;
    (void)*(volatile int *)guard;
    step = 5;
    note();
    printf("%d\n", log_of_steps);
    return 0;
}
