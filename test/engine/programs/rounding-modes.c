// builds: x86_64 -O0, i686 -O0, aarch64 -O0, arm -O0, riscv64 -O0, mips -O2, powerpc -O0
// The same operations under each rounding mode, which the program sets in the control register itself.
#include <stdio.h>

static __attribute__((noipa)) void set_mode(unsigned mode)
{
#if defined __x86_64__
    __builtin_ia32_ldmxcsr((__builtin_ia32_stmxcsr() & ~0x6000) | mode << 13);
#elif defined __i386__
    unsigned short word;
    __asm__ volatile("fnstcw %0" : "=m"(word));
    word = (word & ~0xc00) | mode << 10;
    __asm__ volatile("fldcw %0" : : "m"(word));
#elif defined __aarch64__
    __builtin_aarch64_set_fpcr((__builtin_aarch64_get_fpcr() & ~0xc00000) | mode << 22);
#elif defined __arm__
    __builtin_arm_set_fpscr((__builtin_arm_get_fpscr() & ~0xc00000) | mode << 22);
#elif defined __riscv
    __asm__ volatile("fsrm %0" : : "r"(mode));
#elif defined __mips__
    __builtin_mips_set_fcsr((__builtin_mips_get_fcsr() & ~3) | mode);
#else
    __builtin_set_fpscr_rn(mode);
#endif
}

static float third(float x)
{
    return x / 3;
}

int main(void)
{
    volatile double one = 1, ten = 10;
    volatile int odd = 16777217;
    for (unsigned mode = 0; mode < 4; mode++) {
        set_mode(mode);
        double tenth = one / ten;
        float narrowed = -tenth, converted = odd, part = third(one);
        set_mode(0);
        printf("%a %a %a %a %d\n", tenth, narrowed, converted, part, (int)(tenth * 25));
    }
    return 0;
}
