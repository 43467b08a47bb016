// builds: x86_64 -O2
// The new top of the stack is spilt before the stack pointer gets it.
#include "common.h"

KEEP int fill(char *room, long size) { return ((char *)memset(room, 7, size))[size - 1]; }

int with_room(long size, int (*use)(char *, long));
__asm__(".text\n"
        "with_room: push %rbp; mov %rsp, %rbp; sub $16, %rsp\n"
        "mov %rsp, %rcx; sub %rdi, %rcx; mov %rcx, -8(%rbp); mov %rcx, %rsp\n"
        "mov %rsi, %rax; mov %rdi, %rsi; mov -8(%rbp), %rdi; call *%rax\n"
        "leave; ret");

int main(void) { printf("%d\n", with_room(4096, fill)); }
