// builds: x86_64 -O0, i686 -O2, aarch64 -O0, arm -O0, riscv64 -O2, mips -O2, powerpc -O2
// shows: sys_close\([^,]*\);
// System calls without the library: of a known number, and of one that is a parameter.
#include <stdio.h>
#include <sys/syscall.h>

#define INLINE static inline __attribute__((always_inline))
#define IN(name, place, value) register long name __asm__(place) = value

INLINE long call(long n, long a, long b, long c)
{
#if defined __x86_64__
    __asm__ volatile("syscall" : "+a"(n) : "D"(a), "S"(b), "d"(c) : "rcx", "r11", "memory");
    return n;
#elif defined __i386__
    __asm__ volatile("int $0x80" : "+a"(n) : "b"(a), "c"(b), "d"(c) : "memory");
    return n;
#elif defined __aarch64__
    IN(number, "x8", n); IN(x, "x0", a); IN(y, "x1", b); IN(z, "x2", c);
    __asm__ volatile("svc 0" : "+r"(x) : "r"(number), "r"(y), "r"(z) : "memory");
    return x;
#elif defined __arm__
    IN(x, "r0", a); IN(y, "r1", b); IN(z, "r2", c);
    __asm__ volatile("mov ip, r7; mov r7, %1; svc 0; mov r7, ip" : "+r"(x) : "r"(n), "r"(y), "r"(z) : "ip", "memory");
    return x;
#elif defined __riscv
    IN(number, "a7", n); IN(x, "a0", a); IN(y, "a1", b); IN(z, "a2", c);
    __asm__ volatile("ecall" : "+r"(x) : "r"(number), "r"(y), "r"(z) : "memory");
    return x;
#elif defined __mips__
    IN(number, "$2", n); IN(x, "$4", a); IN(y, "$5", b); IN(z, "$6", c);
    register long failed __asm__("$7");
    __asm__ volatile("syscall" : "+r"(number), "=r"(failed) : "r"(x), "r"(y), "r"(z)
        : "$1", "$3", "$8", "$9", "$10", "$11", "$12", "$13", "$14", "$15", "$24", "$25", "hi", "lo", "memory");
    return failed ? -number : number;
#else
    IN(number, "r0", n); IN(x, "r3", a); IN(y, "r4", b); IN(z, "r5", c);
    __asm__ volatile("sc; mfcr %0" : "+r"(number), "+r"(x), "+r"(y), "+r"(z)
        : : "r6", "r7", "r8", "r9", "r10", "r11", "r12", "cr0", "ctr", "memory");
    return number & 0x10000000 ? -x : x;
#endif
}

static __attribute__((noipa)) long any_call(long n, long a, long b, long c)
{
    return call(n, a, b, c);
}

int main(void)
{
    int ends[2];
    char text[8] = "";
    long closed = call(SYS_close, -1, 0, 0);
    call(SYS_pipe2, (long)ends, 0, 0);
    long written = any_call(SYS_write, ends[1], (long)"piped", 5);
    long got = call(SYS_read, ends[0], (long)text, 7);
    printf("%ld %ld %ld %s\n", closed, written, got, text);
    fflush(stdout);
    call(SYS_exit_group, 0, 0, 0);
    return 1;
}
