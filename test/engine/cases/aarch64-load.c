uint32_t func_1000(uint32_t *a1)
{
    return a1[1];
}
