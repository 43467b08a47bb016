// A program at a fixed place: bases with a constant folded in, and sizes that lie among its addresses.
// builds: x86_64 -O2 gcc -fno-pie -no-pie, x86_64 -O1 clang -fno-pie -no-pie, i686 -O2 gcc -fno-pie -no-pie
#include <stdio.h>
#include <stdlib.h>

#define KEPT __attribute__((noinline))
#ifdef __x86_64__
#define SIZE 6000000
#else
#define SIZE 136000000
#endif

short ports[6] = {80, 443, 22, 25, 53, 110};
long counts[10];
char pool[3 << 20];
unsigned long quotas[] = {7, SIZE + 1000, SIZE + 4000};

KEPT short port_of(long id) { return ports[id - 1500]; }
KEPT void count(long code) { counts[code - 400]++; }
static const unsigned short order[19] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
KEPT void clear_rest(unsigned *have, unsigned short *lengths)
{
    for (unsigned at = *have; at < 19;)
        lengths[order[at++]] = 0;
    *have = 19;
}
KEPT long index_of(long *counter) { return counter - counts; }
KEPT void report(unsigned long size) { printf("%lu\n", size / 1000); }

int main(int argc, char **argv)
{
    pool[argc] = 1;
    count(argc + 403);
    count(404);
    printf("%ld\n", index_of(&counts[argc + 2]));
    unsigned have = argc + 4;
    static unsigned short lengths[19] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    clear_rest(&have, lengths);
    printf("%d %d\n", lengths[0], lengths[7]);
    report(SIZE);
    report(quotas[argc + 1]);
    printf("%d %ld %d %ld\n", port_of(argc + 1502), counts[argc + 3], pool[argc * argc], (long)SIZE);
    return 0;
}
