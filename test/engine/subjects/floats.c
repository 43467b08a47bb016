int subject(int *items, unsigned seed)
{
    double ratio = (double)items[0] / (double)(items[1] | 1);
    float product = (float)(short)items[2] * (float)(int)(seed & 255);
    items[3] = (int)product;
    return ratio < product || !(ratio > (double)items[4]) ? items[5] : -1;
}
