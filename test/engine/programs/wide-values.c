// Values that take more registers than a word: unnamed `long double`s and structs, and complex results through pointers.
// builds: aarch64 -O2, aarch64 -O0 clang, mipsel -O2, mips -O2 clang, powerpc -O2, x86_64 -O2
#include <complex.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define APART __attribute__((noinline))

struct block {
    char bytes[150];
};

APART static long double sum(int count, ...)
{
    va_list list;
    va_start(list, count);
    long double total = 0;
    while (count--)
        total = total * 2 + va_arg(list, long double);
    va_end(list);
    return total;
}

APART static void say(const char *format, ...)
{
    va_list list;
    va_start(list, format);
    vprintf(format, list);
    va_end(list);
}

APART static int pick(int at, ...)
{
    va_list list;
    va_start(list, at);
    struct block block = va_arg(list, struct block);
    int last = va_arg(list, int);
    va_end(list);
    return block.bytes[at] + block.bytes[149] + last;
}

static double complex turn(double a) { return __builtin_complex(a * 2, a + 0.5); }
static float complex turn_single(float a) { return __builtin_complex(a * 3, a - 0.25f); }
static long double halve(long double a, long double b) { return a / 2 + b; }

// Its address is taken, so only its own code shows that it returns the integer, and not what its callee has left.
APART int ratio_code(int a, int b)
{
    double complex ratio = __builtin_complex(a + 0.0, 2.0) / __builtin_complex(1.0, b + 0.0);
    return (int)(creal(ratio) * 100) + (int)(cimag(ratio) * 100) * 1000;
}
int (*volatile coder)(int, int) = ratio_code;

double complex (*volatile turner)(double) = turn;
float complex (*volatile single_turner)(float) = turn_single;
long double (*volatile halver)(long double, long double) = halve;
int (*volatile picker)(int, ...) = pick;

int main(int argc, char **argv)
{
    printf("%.17Lg\n", sum(3, 1.25L * argc, 1.0L / 3, 7.0L));
    say("%g %.17Lg %g %g\n", argc * 0.5, argc / 7.0L, 2.5, argc + 0.125);
    printf("%.17Lg\n", halver(argc / 3.0L, 0.1L));

    struct block block;
    memset(&block, argc + 2, sizeof block);
    block.bytes[149] = 40;
    printf("%d\n", picker(argc + 30, block, 1000));

    double complex wide = turner(argc);
    float complex narrow = single_turner(argc);
    printf("%g %g %g %g\n", creal(wide), cimag(wide), crealf(narrow), cimagf(narrow));
    printf("%d\n", coder(argc + 4, argc));
    return 0;
}
