// Clang passes a local function's stack arguments lower than the convention has them.
// builds: powerpc64le -O2 clang
#include <stdio.h>

static __attribute__((noinline)) long mix(long a, long b, long c, long d, long e, long f, long g, long h, long i, int j)
{
    return a + b * 2 + c * 3 + d * 5 + e * 7 + f * 11 + g * 13 + h * 17 + i * 19 + j * 23;
}

int main(int argc, char **argv)
{
    long n = argc;
    printf("%ld\n", mix(n, n + 1, n + 2, n + 3, n + 4, n + 5, n + 6, n + 7, n + 8, n - 9));
    printf("%ld\n", mix(n * 3, n * 4, n * 5, n * 6, n * 7, n * 8, n * 9, n * 10, n * 11, n * 12));
    return 0;
}
