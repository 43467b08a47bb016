// A loop over one field of the last table in .data has its bound beyond that section.
// builds: x86_64 -O2, aarch64 -O2, i686 -O2, riscv64 -O2
#include <stdio.h>

static char large[5 << 20];
struct row { long unused[5]; long value; };
static struct row rows[] = {{{1}, 3}, {{2}, 5}, {{3}, 7}, {{4}, 11}, {{5}, 13}};

static __attribute__((noipa)) void show(long *value) { printf("%ld\n", ++*value); }

int main(int argc, char **argv)
{
    large[argc] = 1;
    for (int i = 0; i < 5; i++)
        show(&rows[i].value);
    return large[argc * argc] - 1;
}
