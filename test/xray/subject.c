#include <stdio.h>
#include <stdlib.h>

__attribute__((noinline)) int collatz_steps(unsigned n)
{
    int steps = 0;
    while (n > 1) {
        if (n & 1) {
            puts("<img src=x onerror=alert(1)>");
            n = n * 3 + 1;
        } else {
            n /= 2;
        }
        steps++;
    }
    return steps;
}

/* The tests give it a name that C does not allow. */
__attribute__((noinline)) int hostile(int n)
{
    return collatz_steps(n ^ 0x55) + 1;
}

int main(int argc, char **argv)
{
    if (argc < 2)
        exit(64);
    printf("%d\n", collatz_steps(atoi(argv[1])) + hostile(argc));
    return 0;
}
