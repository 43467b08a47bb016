// Ordinary code, built so that its calls, returns, prologues or repeated parts go through helpers.
// builds: x86_64 -O2 gcc -mindirect-branch=thunk -mfunction-return=thunk, i686 -O2 gcc -mindirect-branch=thunk-inline -mfunction-return=thunk, x86_64 -O2 clang -mretpoline, aarch64 -Oz clang, arm -Oz clang -mthumb, riscv64 -Os gcc -msave-restore, powerpc -Os, x86_64 -O2 gcc -fsplit-stack
#include <stdio.h>

static unsigned total;

static __attribute__((noinline)) unsigned add(unsigned *place, unsigned x, unsigned y) { return *place += x ^ y; }
static __attribute__((noinline)) unsigned scale(unsigned *place, unsigned x, unsigned y) { return *place = x * 9 + y; }
static unsigned (*volatile chosen)(unsigned *, unsigned, unsigned) = scale;

#define ROUND(name, k)                                              \
    static __attribute__((noinline)) unsigned name(unsigned a, unsigned b) \
    {                                                               \
        unsigned kept[2] = {a, k};                                  \
        unsigned p = add(kept, a * 41 + (b >> 2), b | 0x740);       \
        unsigned q = chosen(kept + 1, p ^ k, a - b * 5);            \
        total += (p ^ kept[1]) * 11 + (q >> 3) + kept[0];           \
        return chosen(&total, total + b, a);                        \
    }

ROUND(first, 5)
ROUND(second, 600)
ROUND(third, 77)
ROUND(fourth, 1234)

int main(int argc, char **argv)
{
    printf("%u\n", first(argc, 2));
    printf("%u\n", second(3, argc));
    printf("%u\n", third(argc, 40));
    printf("%u\n", fourth(50, argc));
    return 0;
}
