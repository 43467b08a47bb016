// Callees that answer in a flag, work in saved registers, leave their caller, or read the text behind their call.
// builds: x86_64 -O1
#include <stdio.h>

__asm__(
    ".text\n"
    "is_even: test $1, %edi; ret\n"
    "stir: imul $7, %r13d; add %r13d, %r14d; ret\n"
    "must_be_small: cmp $90, %edi; jb 1f; pop %rcx; pop %r14; pop %r13; xor %eax, %eax\n"
    "1: ret\n"
    "add_text: pop %rsi\n"
    "2: movzbl (%rsi), %ecx; inc %rsi; add %ecx, %r14d; test %ecx, %ecx; jnz 2b; jmp *%rsi\n"
    "mixed: push %r13; push %r14; mov %edi, %r13d; mov $3, %r14d\n"
    "call must_be_small; call is_even; jne 3f; call stir\n"
    "3: call stir; call add_text; .asciz \"junk\\350\"\n"
    "mov %r14d, %eax; pop %r14; pop %r13; ret\n");

int mixed(int);

int main(int argc, char **argv)
{
    for (int i = argc; i < 120; i += 29)
        printf("%d\n", mixed(i));
    return 0;
}
