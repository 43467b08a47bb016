uint32_t func_1000(uint64_t a1, uint64_t a2, uint64_t a3, uint64_t a4, uint64_t a5, uint64_t a6)
{
    return func_100a(a1, a2, (uint32_t)a1, a4, a5, a6) + a1;
}
