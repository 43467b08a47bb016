// Callees that answer in the flags, fill arguments for the next call, and skip the word behind their call.
// builds: aarch64 -O1
#include <stdio.h>

__asm__(
    ".text\n"
    "compare: cmp w0, #10; ret\n"
    "set_up: mov w2, #16; mov x1, #0; ret\n"
    "add_word: ldr w9, [x30], #4; add w19, w19, w9; ret\n"
    ".global mixed; .hidden mixed\n"
    "mixed: stp x19, x30, [sp, #-32]!; str x1, [sp, #16]; bl compare; cset w19, gt\n"
    "bl add_word; .word 500\n"
    "ldr x0, [sp, #16]; bl set_up; bl strtol; add w0, w0, w19; adr x30, 1f; b abs\n"
    "1: add w0, w0, #1; ldp x19, x30, [sp], #32; ret\n");

int mixed(int, const char *);

int main(int argc, char **argv)
{
    printf("%d %d\n", mixed(argc, "ff"), mixed(argc + 20, "-7d0"));
    return 0;
}
