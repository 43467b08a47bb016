// Unoptimised Thumb code fills a call's slots through a copy of the stack pointer, which it spills when it runs short.
// builds: arm -O0 clang -mthumb
#include <stdarg.h>
#include <stdio.h>

struct sample {
    int id;
    double low;
    int count;
    double high;
};

static double spread(int count, ...)
{
    va_list list;
    va_start(list, count);
    double total = 0;
    while (count--) {
        struct sample next = va_arg(list, struct sample);
        total = total * 3 + (next.high - next.low) * next.count + next.id;
    }
    va_end(list);
    return total;
}

int main(int argc, char **argv)
{
    struct sample first = {argc, 0.5, 3, 2.25}, second = {7, -1, argc + 1, 8};
    printf("%g\n", spread(3, first, second, first));
    printf("%g\n", spread(2, second, first));
    return 0;
}
