// builds: i686 -O2
// An argument is read through a frame pointer that was kept in the frame for a while.
#include "common.h"

int second(int, int);
__asm__(".text\n"
        "second: push %ebp; mov %esp, %ebp; push %ebp; mov 8(%ebp), %ebp; mov %ebp, %eax\n"
        "pop %ebp; add 12(%ebp), %eax; leave; ret");

int main(void) { printf("%d\n", second(3, 40)); }
