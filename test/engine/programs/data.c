// Pointers in data, to the middle and the end of objects; thread-local data; a constructor; computed goto.
// builds: x86_64 -O2, i686 -O2, arm -O2, powerpc -O2
#include "common.h"

static int numbers[4] = {3, 1, 4, 1};
static struct { const char *name; int *from, *to; } spans[] = {{"all", numbers, numbers + 4}, {"end", numbers + 2, numbers + 4}};
static _Thread_local int calls = 5;

__attribute__((constructor)) static void prepare(void) { numbers[3] = 9; }

KEEP static int total(int which) {
  static void *const steps[] = {&&more, &&done};
  int sum = calls++, *at = spans[which].from;
more:
  sum += *at++;
  goto *steps[at == spans[which].to];
done:
  return sum;
}

int main(int argc, char **argv) {
  for (int i = 0; i <= argc; i++) printf("%s %d\n", spans[i].name, total(i));
}
