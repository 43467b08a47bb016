void func_1000(uint32_t *a1, uint32_t a2)
{
    *a1 += a2;
}
