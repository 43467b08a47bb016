// A small sum is compared with a number whose top bit is set.
// builds: x86_64 -O2, i686 -O2
#include "common.h"

KEEP static int fits(const uint8_t *length, size_t room) { return (size_t)*length + 1 < room; }

int main(int argc, char **argv) { printf("%d\n", fits((const uint8_t *)"a", -argc)); }
