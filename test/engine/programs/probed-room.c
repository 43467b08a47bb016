// Arrays of variable length are probed page by page, and `alloca` in a loop links each block to the one before.
// builds: x86_64 -O0 gcc -fstack-clash-protection, x86_64 -O2 clang -fstack-clash-protection, aarch64 -O2 gcc -fstack-clash-protection, i686 -O2 gcc -fstack-clash-protection, powerpc -O2 clang
#include <alloca.h>
#include <stdio.h>
#include <string.h>

static __attribute__((noinline)) unsigned sum(const unsigned short *items, int count)
{
    unsigned total = 0;
    for (int i = 0; i < count; i += 7)
        total = total * 3 + items[i];
    return total;
}

static __attribute__((noinline)) unsigned two_arrays(int count)
{
    unsigned short first[count], second[count + 9];
    for (int i = 0; i < count; i++)
        second[i + 9] = first[i] = i * 11;
    memset(second, 1, 18);
    return sum(first, count) ^ sum(second, count + 9);
}

struct link { struct link *before; int count; unsigned short items[]; };

static __attribute__((noinline)) unsigned chain(int length)
{
    struct link *last = NULL;
    for (int count = 1; count < length; count *= 6) {
        struct link *link = alloca(sizeof *link + 2 * count);
        link->before = last;
        link->count = count;
        memset(link->items, count, 2 * count);
        last = link;
    }
    unsigned total = 0;
    for (; last; last = last->before)
        total += sum(last->items, last->count);
    return total;
}

int main(int argc, char **argv)
{
    printf("%u %u %u\n", two_arrays(argc * 5), two_arrays(argc * 70000), chain(argc * 60000));
    return 0;
}
