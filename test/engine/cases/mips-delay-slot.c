uint32_t func_1000(uint32_t a1, uint32_t a2)
{
    return a1 - a2;
}
