// A program's own `error` is exported, since the C library has one too. It does not have that one's prototype.
// builds: x86_64 -O2
#include <stdio.h>

__attribute__((noipa)) void error(const char *message) { printf("error: %s\n", message); }

int main(int argc, char **argv)
{
    puts("start");
    error(argc > 1 ? argv[1] : "no argument");
    return 0;
}
