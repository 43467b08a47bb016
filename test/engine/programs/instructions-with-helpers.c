// builds: x86_64 -O2, aarch64 -O2
// shows: crc32c_32\(
// Instructions that C has no operator for: each is a helper, in plain C or of one instruction.
#include <stdint.h>
#include <stdio.h>

static volatile uint64_t seed = 0x9e3779b97f4a7c15;

#ifdef __x86_64__
#pragma GCC target("sse4.2,aes,pclmul,bmi2,f16c")
#include <cpuid.h>
#include <x86intrin.h>

static __attribute__((noipa)) void show(uint64_t x)
{
    __m128i block = _mm_set_epi64x(x, ~x * 3), key = _mm_aeskeygenassist_si128(block, 1);
    block = _mm_aesdec_si128(_mm_aesenc_si128(block, key), _mm_clmulepi64_si128(block, key, 1));
    printf("%llx %llx %x\n", block[0], block[1], _mm_crc32_u32(x, x >> 32));
    __m128i text = _mm_set_epi64x(0x6f6c6c65, 0x6820 | (x & 0x0707070707070000) | 0x6060606060600000);
    __m128i word = _mm_set_epi64x(0, 0x6563);
    printf("%d %d %d %d\n", _mm_cmpistri(word, text, 0), _mm_cmpistri(word, text, 0x54),
        _mm_cmpestri(word, 1, text, 9, 0x0c), _mm_cmpistri(text, block, 0x18));
    printf("%llx %llx %x %a\n", _pdep_u64(x, x >> 7), _pext_u64(x, x >> 7), _cvtss_sh(x % 99999 / 7.0f, 0), _cvtsh_ss(x & 0x3fff));
    unsigned a, b, c, d;
    __cpuid(0, a, b, c, d);
    long double sine = x % 7;
    __asm__("fsin" : "+t"(sine));
    _mm_lfence();
    printf("%x %x %x %d %La\n", b, c, d, __rdtsc() != 0, sine);
}
#else
#pragma GCC target("arch=armv8.2-a+crc+crypto+fp16")
#include <arm_acle.h>
#include <arm_neon.h>

static __attribute__((noipa)) void show(uint64_t x)
{
    uint8x16_t block = (uint8x16_t)(uint64x2_t){ x, ~x * 3 }, key = (uint8x16_t)vmull_p64(x, x >> 3);
    uint64x2_t mixed = (uint64x2_t)vaesimcq_u8(vaesdq_u8(vaesmcq_u8(vaeseq_u8(block, key)), key));
    printf("%lx %lx %x %x\n", mixed[0], mixed[1], __crc32cw(x, x >> 32), __crc32d(0, x));
    _Float16 half = x % 999;
    uint64_t cache;
    __asm__ volatile("mrs %0, ctr_el0; dc cvau, %1; dsb ish; isb" : "=&r"(cache) : "r"(&seed));
    printf("%a %lx %a\n", (double)(half / (_Float16)(x % 13 + 1)), cache, vrecpes_f32(x % 100));
}
#endif

int main(void)
{
    for (int i = 0; i < 20; i++)
        show(seed *= 0xd1342543de82ef95);
    return 0;
}
