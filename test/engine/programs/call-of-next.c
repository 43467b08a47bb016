// A function ends in a call of the one that follows it.
// builds: x86_64 -O1
#include "common.h"


__attribute__((naked)) static void start(void) { __asm__("xor %edi, %edi; call 1f; .cfi_endproc; .cfi_startproc; 1: jmp exit@PLT"); }

int main(int argc, char **argv) {
  puts("before");
  start();
}
