// Calls through pointers to functions of other conventions than the default.
// builds: i686 -O0, i686 -O2, i686 -O2 clang, x86_64 -O2, x86_64 -O0 clang
#include <stdio.h>

#ifdef __x86_64__
#define FIRST __attribute__((ms_abi))
#define SECOND FIRST
#define THIRD
#else
#define FIRST __attribute__((stdcall))
#define SECOND __attribute__((regparm(2)))
#define THIRD __attribute__((fastcall))
#endif

static FIRST int weigh(int a, int b, int c, int d, int e, int f) { return a + 2 * b - c + 5 * d + 7 * e - 3 * f; }
static SECOND int mix(int a, int b, int c) { return a * 13 + (b ^ c); }
static THIRD int shift(int a, int b, int c) { return (a << 3) - b * c; }

static FIRST int (*volatile first)(int, int, int, int, int, int) = weigh;
static SECOND int (*volatile second)(int, int, int) = mix;
static THIRD int (*volatile third)(int, int, int) = shift;

static __attribute__((noinline)) int all(int x, int y)
{
    int total = first(x, y, 3, 4, x + y, 6);
    total += second(total, x, 9);
    return total + first(1, 2, x, y, total, x);
}

static __attribute__((noinline)) int one(int x) { return third(x, x + 1, 5) + 1; }

int main(int argc, char **argv)
{
    printf("%d %d\n", all(argc + 4, argc * 8), one(argc + 2));
    return 0;
}
