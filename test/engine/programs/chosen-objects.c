// builds: mipsel -Os clang, arm -Os clang
// Clang chooses between two slots of the GOT and then loads, and leaves out the arguments that a callee ignores.
#include <stdarg.h>
#include <stdio.h>

int first[4] = { 1, 2, 3, 4 }, second[4] = { 50, 60, 70, 80 };

__attribute__((noinline)) int sum(int which)
{
    int *row = which ? first : second;
    return row[0] + row[1] * row[3];
}

__attribute__((noinline)) static int last(double a, double b, double c, double d, double e, double f, ...)
{
    va_list rest;
    va_start(rest, f);
    int x = va_arg(rest, int), y = va_arg(rest, int);
    va_end(rest);
    return x * 100 + y;
}

int main(int count, char **words)
{
    printf("%d\n", last(1, 2, 3, 4, 5, 6, count + 1, 9));
    printf("%d %d\n", sum(count), sum(count - 1));
    return 0;
}
