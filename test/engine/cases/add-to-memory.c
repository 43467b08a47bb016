void func_1000(int32_t *a1, int32_t a2)
{
    *a1 += a2;
}
