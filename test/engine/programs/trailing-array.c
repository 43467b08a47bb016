// The guessed length of a struct's last array does not bound a loop.
// builds: x86_64 -O0
#include "common.h"

struct ring { int *first; int items[5]; };

KEEP static void fill(struct ring *ring) {
  for (int i = 0; i < 5; i++) ring->items[i] += *ring->first + i;
}

int main(int argc, char **argv) {
  struct ring ring;
  ring.first = &argc;
  for (int i = 0; i < 5; i++) ring.items[i] = 5;
  fill(&ring);
  for (int i = 0; i < 5; i++) printf("%d\n", ring.items[i]);
}
