int32_t func_1000(struct struct1 *a1)
{
    return a1->field_4;
}
