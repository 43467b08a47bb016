/*
 * Decompiled by flatline. To build it:
 *
 *     cc -O2 -fwrapv -fno-strict-aliasing -ffp-contract=off -shared -fPIC this.c -o library.so -lm
 */

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct __jmp_buf_tag;
struct _IO_FILE;
struct struct2;

struct struct11 {
    uint8_t *field_0;
    uint8_t *field_4;
};

struct frame_of_format_text {
    struct struct11 local_30;
    uint8_t padding_8[52];
    uint8_t *argument_c;
    uint8_t argument_10[512];
} __attribute__((aligned(8)));

struct frame_of_func_23c0 {
    uint8_t padding_0[3];
    uint8_t local_d;
    uint8_t local_c[28];
} __attribute__((aligned(8)));

struct frame_of_program_21 {
    uint8_t padding_0[64];
    int32_t local_40[11];
} __attribute__((aligned(64)));

struct frame_of_program_22 {
    int32_t *local_48;
    uint8_t padding_4[8];
    int32_t local_3c[10];
} __attribute__((aligned(8)));

struct struct25 {
    int32_t field_0;
    int32_t field_4;
    int32_t field_8;
    int32_t field_c;
    int32_t field_10;
    int32_t field_14;
};

struct frame_of_program_24 {
    struct struct25 local_40;
    int32_t local_28[4];
} __attribute__((aligned(8)));

struct frame_of_run_program {
    int32_t local_48;
    uint32_t local_44;
    uint8_t local_40[3];
    uint8_t local_3d[61];
    int32_t argument_0[4];
} __attribute__((aligned(8)));

struct struct26 {
    struct struct26 *next;
};

struct layout_of_data {
    uint8_t table_4a20[8];
    uint8_t table_4a28[8];
    uint8_t table_4a30[160];
    struct struct26 table_4ad0[16];
    uint8_t table_4b10[240];
} __attribute__((aligned(16)));

struct layout_of_data_2d44 {
    uint8_t table_2d44[36];
    uint8_t table_2d68[24];
} __attribute__((aligned(4)));

struct layout_of_data_rel_ro_49a8 {
    char *table_49a8[8];
    int32_t field_49c8;
    int32_t table_49cc[7];
    char *field_49e8;
    double (*table_49ec[5])(void *);
    char *field_4a00;
    int32_t *field_4a04;
    int32_t *table_4a08[6];
};

struct layout_of_rodata {
    uint8_t table_3780[108];
    uint8_t table_37ec[169];
    uint8_t table_3895[155];
    uint8_t field_3930;
    uint8_t field_3931;
    uint8_t table_3932[2];
    uint8_t field_3934;
    uint8_t field_3935;
    uint8_t table_3936[16];
    uint8_t field_3946;
    uint8_t field_3947;
    uint8_t table_3948[14];
    uint8_t field_3956;
    uint8_t field_3957;
    uint8_t table_3958[2];
    uint8_t field_395a;
    uint8_t field_395b;
    uint8_t table_395c[2];
    uint8_t field_395e;
    uint8_t field_395f;
    uint8_t table_3960[2];
    uint8_t field_3962;
    uint8_t field_3963;
    uint8_t table_3964[2];
    uint8_t field_3966;
    uint8_t field_3967;
    uint8_t table_3968[6];
    uint8_t field_396e;
    uint8_t field_396f;
    uint8_t table_3970[2];
    uint8_t field_3972;
    uint8_t field_3973;
    uint8_t table_3974[10];
    uint8_t field_397e;
    uint8_t field_397f;
    uint8_t table_3980[2];
    uint8_t field_3982;
    uint8_t field_3983;
    uint8_t table_3984[29];
} __attribute__((aligned(8)));

struct struct1 {
    struct struct1 *items_0[1];
    struct struct2 *field_4;
    int32_t field_8;
    int32_t field_c;
};

struct struct2 {
    uint8_t padding_0[12];
    int32_t field_c;
};

struct struct3 {
    struct struct3 *link_0;
    struct struct3 *link_4;
    int32_t field_8;
};

struct struct4 {
    void *(*callback_0)(int32_t, int32_t, void *, int32_t);
    void (*callback_4)(void *);
};

struct struct5 {
    void *field_0;
    int32_t field_4;
    uint32_t field_8;
};

struct struct6 {
    uint8_t *field_0;
    int32_t field_4;
};

struct struct7 {
    uint8_t *field_0;
    uint8_t *field_4;
    uint32_t field_8;
};

struct struct8 {
    void *field_0;
    int32_t field_4;
    int32_t field_8;
};

struct struct9 {
    uint32_t field_0;
    int32_t items_4[2];
    int32_t items_c[1];
};

struct struct10 {
    int32_t field_0;
    struct struct10 *next;
};

struct struct12 {
    uint16_t field_0;
    uint16_t field_2;
    int32_t field_4;
    uint8_t *field_8;
};

struct struct13 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct14 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct15 {
    int32_t field_0;
    double field_8;
    double field_10;
    float field_18;
    float field_1c;
};

struct struct16 {
    uint32_t field_0;
    uint8_t padding_4[12];
    double field_10;
};

struct struct17 {
    uint8_t padding_0[8];
    double field_8;
};

struct struct18 {
    uint8_t padding_0[8];
    float field_8;
    float field_c;
};

struct struct19 {
    uint8_t padding_0[8];
    int32_t field_8;
};

struct struct20 {
    int32_t field_0;
    char text_4[1];
};

struct struct21 {
    int32_t field_0;
    char text_4[1];
};

struct struct22 {
    int32_t field_0;
    char text_4[1];
};

struct struct23 {
    double field_0;
    int32_t items_8[1];
};

struct struct24 {
    uint8_t padding_0[4];
    char *field_4;
};

extern const unsigned short **__ctype_b_loc(void);
extern int *__errno_location(void);
extern int _setjmp(struct __jmp_buf_tag *environment) __attribute__((returns_twice));
extern int bcmp(const void *left, const void *right, size_t size);
extern void *calloc(size_t count, size_t size);
extern void free(void *memory);
extern _Noreturn void longjmp(struct __jmp_buf_tag *environment, int value);
extern void *memchr(const void *memory, int byte, size_t size);
extern void *memcpy(void *destination, const void *source, size_t size);
extern void *memmove(void *destination, const void *source, size_t size);
extern void *memset(void *destination, int byte, size_t size);
extern int printf(const char *format, ...);
extern int putc(int c, struct _IO_FILE *stream);
extern int puts(const char *text);
extern void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));
extern void *realloc(void *memory, size_t size);
extern int snprintf(char *buffer, size_t size, const char *format, ...);
extern double sqrt(double x);
extern struct _IO_FILE *stdout;
extern char *strchr(const char *text, int c);
extern int strcmp(const char *left, const char *right);
extern char *strcpy(char *destination, const char *source);
extern size_t strlen(const char *text);
extern int strncmp(const char *left, const char *right, size_t length);
extern size_t strspn(const char *text, const char *characters);
extern double strtod(const char *text, char **end);
extern long strtol(const char *text, char **end, int base);

struct struct1 *avl_insert(struct struct1 *, struct struct1 *);
static struct struct1 *func_c34(struct struct1 *, int32_t);
int32_t avl_walk(struct struct3 *, int32_t, int32_t (*)(int32_t, int32_t));
int32_t base64_encode(uint8_t *, uint8_t *, uint32_t);
int32_t base64_decode(uint8_t *, char *);
int32_t run_program(char *, int32_t, int32_t *);
int32_t format_date(char *, uint32_t, uint32_t);
struct struct26 *map_add(char *, int32_t);
static struct struct26 *func_14fc(char *);
struct struct26 *map_remove(char *);
int32_t channel_open(struct struct4 *, uint32_t, struct struct5 **, int32_t);
char *apply_line(int32_t *, char *);
int32_t evaluate_expression(uint8_t *, int32_t *);
static int32_t func_1a6c(struct struct6 *);
static uint32_t func_1b20(struct struct6 *);
static int32_t func_1c04(struct struct6 *);
uint32_t buffer_insert(struct struct7 *, uint8_t *, char *);
static int32_t func_1e2c(struct struct7 *, uint32_t);
void buffer_release(struct struct8 *);
int32_t heap_pop(struct struct9 *, int32_t *);
struct struct10 *merge_lists(struct struct10 *, struct struct10 *);
void matrix_multiply(int32_t *, int32_t *, int32_t *, int32_t, int32_t, int32_t);
int32_t format_text(uint8_t *, int32_t, uint8_t *, ...);
static void func_23c0(struct struct11 *, int32_t, uint32_t, int32_t);
uint32_t parse_header(struct struct12 *, uint8_t *, uint32_t);
int32_t clip_rect(struct struct14 *, struct struct13 *);
float add_sample(struct struct15 *, uint32_t);
double deviation(struct struct16 *);
char *largest_shape(uint32_t *, int32_t, double *);
static double func_2848(struct struct17 *);
static double func_286c(struct struct18 *);
static double func_2884(struct struct19 *);
int32_t rank_of(int32_t *, uint32_t, struct struct20 *);
static int32_t func_29e4(struct struct22 *, struct struct21 *);
uint32_t utf8_decode(char *, uint32_t, uint32_t *);
int32_t wildcard_match(char *, uint8_t *);
int32_t program_20(int32_t);
static int32_t func_2cb0(int32_t);
int32_t program_21(int32_t);
static int32_t func_2e5c(int32_t *, int32_t);
static int32_t func_2ec0(uint32_t);
int32_t program_22(int32_t);
static double func_3080(char *, int32_t *);
int32_t program_23(int32_t, struct struct24 *);
int32_t program_24(int32_t);
static int32_t func_32d0(int32_t *, struct struct25 *);
static void func_330c(struct struct25 *);
int32_t shift(uint8_t *, uint32_t);
int32_t program_25(int32_t, uint32_t, uint32_t, int32_t);
int32_t program_26(int32_t);
static int32_t func_3558(double);

static const struct layout_of_data_2d44 data_2d44;
static struct layout_of_data data;

static const struct layout_of_data_2d44 data_2d44 = {
    .table_2d44 = {
        0, 129, 40, 38, 44, 165, 0, 1, 0, 5, 40, 128, 0, 101, 40, 33, 140, 165, 0, 0, 140, 134, 255, 252, 0,
        194, 16, 33, 0, 160, 0, 8, 36, 132, 0, 4,
    },
    .table_2d68 = { 143, 176, 0, 20, 143, 177, 0, 24, 143, 191, 0, 28, 3, 224, 0, 8, 39, 189, 0, 32 },
};

static const struct layout_of_rodata rodata = {
    .table_3780 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/\000\000\000\000\377\377E\304\377\377E\330\377\377F\000\377\377F(\377\377FP\377\377Fh\377\377F\204\377\377F\250"
        "\377\377F\304\377\377G,",
    .table_37ec = "\037\034\037\036\037\036\037\037\036\037\036\037%s %04d-%02d-%02d %02d:%02d:%02d\000Thu\000Fri\000Sat\000Sun\000Mon\000Tue\000Wed\000 \t\000missing '='\000title\000%s\000cut"
        " short\000not a number\000out of range\000unknown option\000width\000offset\000verbose",
    .table_3895 = "0123456789abcdef\000\000\000C0\000\000\000\000\000\000@\t!\373TD-\030?\333\266z\350XL\252none\000circle\000box\000triangle\000%s %d\n\000all\000end\000%d %d\n\000\000@\004\000\000\000\000\000\000%"
        "g\n\000iiiiiiid\000  99999999999999999999999\000space\000%d %d %s\n\000a",
    .field_3930 = 32,
    .field_3931 = 115,
    .table_3932 = { 104, 111 },
    .field_3934 = 114,
    .field_3935 = 116,
    .table_3936 = " label\000%s %ld\n\000t",
    .field_3946 = 104,
    .field_3947 = 101,
    .table_3948 = " quick brown f",
    .field_3956 = 111,
    .field_3957 = 120,
    .table_3958 = { 32, 106 },
    .field_395a = 117,
    .field_395b = 109,
    .table_395c = { 112, 115 },
    .field_395e = 32,
    .field_395f = 111,
    .table_3960 = { 118, 101 },
    .field_3962 = 114,
    .field_3963 = 32,
    .table_3964 = { 97, 32 },
    .field_3966 = 108,
    .field_3967 = 97,
    .table_3968 = "zy dog",
    .table_3984 = { 0, 0, 0, 0, 63, 224, 0, 0, 0, 0, 0, 0, 63, 248, 0, 0, 0, 0, 0, 0, 110, 97, 110, 0, 115, 97, 109, 101 },
};
static _Thread_local int32_t thread_data = 5;

static const struct layout_of_data_rel_ro_49a8 data_rel_ro_49a8 = {
    .table_49a8 = { "Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed", "width" },
    .field_49c8 = 1,
    .table_49cc = { 4096, (int32_t)"offset", -100, 100, (int32_t)"verbose", 0, 1 },
    .field_49e8 = "circle",
    .table_49ec = {
        (double (*)(void *))func_2848, (double (*)(void *))"box", (double (*)(void *))func_286c,
        (double (*)(void *))"triangle", (double (*)(void *))func_2884,
    },
    .field_4a00 = "all",
    .field_4a04 = (int32_t *)data.table_4a20,
    .table_4a08 = {
        (int32_t *)data.table_4a30, (int32_t *)"end", (int32_t *)data.table_4a28, (int32_t *)data.table_4a30,
        (int32_t *)data_2d44.table_2d44, (int32_t *)data_2d44.table_2d68,
    },
};

static struct layout_of_data data = {
    .table_4a20 = { 0, 0, 0, 3, 0, 0, 0, 1 },
    .table_4a28 = { 0, 0, 0, 4, 0, 0, 0, 9 },
    .table_4a30 = {
        0, 0, 0, 0, 128, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 10, 208, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 12, 196, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 51, 48,
    },
};

static inline uint64_t bits_of_float64(double value)
{
    union { uint64_t bits; double value; } both = { .value = value };
    return both.bits;
}

static inline void copy_arguments32(va_list *from, void *to, int count)
{
    for (int i = 0; i < count; i++)
        ((uint32_t *)to)[i] = va_arg(*from, uint32_t);
}

#define errno (*__errno_location())

static inline float float32_from_bits(uint32_t bits)
{
    union { uint32_t bits; float value; } both = { .bits = bits };
    return both.value;
}

static inline double float64_from_bits(uint64_t bits)
{
    union { uint64_t bits; double value; } both = { .bits = bits };
    return both.value;
}

#define is_space(c) (((*__ctype_b_loc())[c] & 0x20) != 0)

typedef uint32_t unaligned_uint32 __attribute__((aligned(1)));

struct struct1 *avl_insert(struct struct1 *a1, struct struct1 *a2)
{
    if (!a1)
        return a2;
    int32_t v1 = a1->field_8;
    int32_t v2 = a2->field_8;
    int32_t v3 = v1 <= v2;
    struct struct1 *p = avl_insert(*(a1->items_0 + v3), a2);
    *(a1->items_0 + v3) = p;
    struct struct1 *p2 = a1->items_0[0];
    int32_t v4;
    if (!p2)
        v4 = 0;
    else
        v4 = p2->field_c;
    struct struct2 *p3 = a1->field_4;
    int32_t v5;
    if (!p3)
        v5 = 0;
    else
        v5 = p3->field_c;
    a1->field_c = (v5 < v4 ? v4 : v5) + 1;
    struct struct1 *p4 = *(a1->items_0 + (v2 < v1));
    int32_t v6 = p->field_c;
    int32_t v7;
    if (!p4)
        v7 = 0;
    else
        v7 = p4->field_c;
    if (v6 - v7 <= 1)
        return a1;
    struct struct1 *p5 = *(p->items_0 + (v2 < v1));
    int32_t v8;
    if (!p5)
        v8 = 0;
    else
        v8 = p5->field_c;
    struct struct1 *p6 = *(p->items_0 + v3);
    int32_t v9;
    if (!p6)
        v9 = 0;
    else
        v9 = p6->field_c;
    if (v8 > v9)
        *(a1->items_0 + v3) = func_c34(p, v2 < v1);
    return func_c34(a1, v3);
}

static struct struct1 *func_c34(struct struct1 *a1, int32_t a2)
{
    struct struct1 *p = *(a1->items_0 + a2);
    *(a1->items_0 + a2) = *(p->items_0 + (a2 == 0));
    *(p->items_0 + (a2 == 0)) = a1;
    struct struct1 *p2 = a1->items_0[0];
    int32_t v1;
    if (!p2)
        v1 = 0;
    else
        v1 = p2->field_c;
    struct struct2 *p3 = a1->field_4;
    int32_t v2;
    if (!p3)
        v2 = 0;
    else
        v2 = p3->field_c;
    a1->field_c = (v2 < v1 ? v1 : v2) + 1;
    struct struct1 *p4 = p->items_0[0];
    int32_t v3;
    if (!p4)
        v3 = 0;
    else
        v3 = p4->field_c;
    struct struct2 *p5 = p->field_4;
    int32_t v4;
    if (!p5)
        v4 = 0;
    else
        v4 = p5->field_c;
    p->field_c = (v4 < v3 ? v3 : v4) + 1;
    return p;
}

int32_t avl_walk(struct struct3 *node, int32_t a2, int32_t (*callback)(int32_t, int32_t))
{
    int32_t result = 0xbd5c;
    for (; node; node = node->link_4) {
        int32_t v1 = a2 + 1;
        avl_walk(node->link_0, v1, callback);
        result = callback(node->field_8, a2);
        a2 = v1;
    }
    return result;
}

int32_t base64_encode(uint8_t *a1, uint8_t *a2, uint32_t a3)
{
    uint8_t *p = a1;
    for (uint32_t v1 = 0; v1 < a3; v1 += 3) {
        uint8_t v2 = a2[v1];
        uint32_t v3;
        if (v1 + 1 >= a3)
            v3 = v2 << 16;
        else
            v3 = (a2[v1 + 1] << 8) | (v2 << 16);
        if (v1 + 2 < a3)
            v3 |= a2[v1 + 2];
        p[1] = rodata.table_3780[(v3 >> 12) & 0x3f];
        *p = *(rodata.table_3780 + (v3 >> 18));
        uint8_t v4;
        if (v1 + 1 >= a3)
            v4 = 61;
        else
            v4 = rodata.table_3780[(v3 >> 6) & 0x3f];
        p[2] = v4;
        uint8_t v5;
        if (v1 + 2 >= a3)
            v5 = 61;
        else
            v5 = rodata.table_3780[v3 & 0x3f];
        p[3] = v5;
        p += 4;
    }
    *p = 0;
    return p - a1;
}

int32_t base64_decode(uint8_t *a1, char *text)
{
    char byte = *text;
    if (!byte)
        return 0;
    int32_t count = 0;
    uint32_t v1 = 0;
    int32_t v2 = 0;
    while (byte != '=') {
        void *match = memchr(&rodata, byte, 65);
        if (!match)
            return -1;
        v1 = ((uint32_t)match - (uint32_t)&rodata) | (v1 << 6);
        text++;
        if (v2 < 2) {
            byte = *text;
            if (!byte)
                break;
            v2 += 6;
        } else {
            v2 -= 2;
            a1[count] = v1 >> (v2 & 0x1f);
            byte = *text;
            count++;
            if (!byte)
                return count;
        }
    }
    return count;
}

int32_t run_program(char *text, int32_t a2, int32_t *a3)
{
    struct frame_of_run_program frame;

    if (a2 < 2)
        return -4;
    int32_t result = 0;
    uint32_t i = 200;
    int32_t v1 = 0;
    int32_t v2 = 1;
    do {
        char c = text[v2];
        char c2 = text[v1];
        if (c2 && result < 2)
            return -1;
        if (result == 16)
            return -2;
        switch (c2) {
        case 0:
            *(uint32_t *)(frame.local_40 + result * 4) = c;
            result++;
            break;
        case 1: {
            int32_t v3 = result - 1;
            (&frame.local_48)[result] += *(uint32_t *)(frame.local_40 + v3 * 4);
            result = v3;
            break;
        }
        case 2: {
            int32_t v4 = result - 1;
            (&frame.local_48)[result] -= *(uint32_t *)(frame.local_40 + v4 * 4);
            result = v4;
            break;
        }
        case 3: {
            int32_t v5 = result - 1;
            (&frame.local_48)[result] *= *(uint32_t *)(frame.local_40 + v5 * 4);
            result = v5;
            break;
        }
        case 4:
            *(uint32_t *)(frame.local_40 + result * 4) = (&frame.local_44)[result];
            result++;
            break;
        case 5: {
            int32_t *p = frame.argument_0 + result;
            int32_t v6 = p[-17];
            p[-17] = p[-18];
            p[-18] = v6;
            break;
        }
        case 6:
            result--;
            v1 = *(frame.local_3d + result * 4) & 1 ? c & 0x1e : v1 + 2;
            goto label_1;
        case 7:
            (&frame.local_44)[result] >>= c & 7;
            break;
        case 8:
            result--;
            break;
        case 9:
            *a3 = ((&frame.local_48)[result] << 8) ^ (&frame.local_44)[result];
            return result;
        default:
            return -3;
        }
        v1 += 2;
    label_1:
        if (i < 2)
            return -4;
        v2 = v1 + 1;
        i--;
    } while (v2 < a2);
    return -4;
}

int32_t format_date(char *buffer, uint32_t size, uint32_t a3)
{
    int32_t v1 = a3 / 86400;
    char *p = *(data_rel_ro_49a8.table_49a8 + ((v1 + (a3 / 604800 - ((a3 / 604800) << 3))) & 0xffff));
    int32_t i = -1970;
    uint32_t j = 1970;
    int32_t k = 0;
    bool v4;
    int32_t v5;
    for (;;) {
        int32_t v2 = (((j * 0x51eb851fULL) >> 32) & ~0x1f) - ((j / 100) << 2) - ((j / 100) << 7);
        int32_t v3 = i + (((j / 400) << 9) + (((j / 400) << 4) - (((j * 0x51eb851fULL) >> 32) & ~0x7f)));
        v4 = v3 == 0;
        v5 = k + v2 + 1970;
        int32_t v6;
        if ((k + 1970) & 3) {
            if (v1 < 365)
                break;
            v6 = 0;
        } else if (v2 + k == -1970) {
            if (v1 < v4 + 365)
                break;
            v6 = (v3 != 0) - 1;
        } else {
            if (v1 <= 365) {
                v5 = 1;
                break;
            }
            v6 = -1;
        }
        v1 = v1 + v6 - 365;
        i--;
        j++;
        k++;
    }
    int32_t i2 = 1;
    int32_t v7 = 31;
    while (v7 <= v1) {
        v1 -= v7;
        v7 = (i2 == 1 && !((k + 1970) & 3) && (v5 || v4)) + *(rodata.table_37ec + i2);
        i2++;
    }
    int32_t v8 = a3 % 86400 / 3600;
    return snprintf(buffer, size, "%s %04d-%02d-%02d %02d:%02d:%02d", p, k + 1970, i2, v1 + 1, v8, a3 % 86400 / 60 + ((v8 << 2) - (v8 << 6)), a3 % 60);
}

struct struct26 *map_add(char *text, int32_t a2)
{
    struct struct26 *node = func_14fc(text);
    struct struct26 *node2 = node->next;
    if (!node2) {
        struct struct26 *block = calloc(1, strlen(text) + 9);
        node->next = block;
        if (!block)
            return (struct struct26 *)0xffffffffU;
        strcpy((char *)&block[2].next, text);
        node2 = node->next;
    }
    struct struct26 *node3 = (struct struct26 *)((uint8_t *)&node2[1].next->next + a2);
    node2[1].next = node3;
    return node3;
}

static struct struct26 *func_14fc(char *right)
{
    uint32_t v1 = 5381;
    char *p = right + 1;
    uint32_t v2 = 12;
    for (;;) {
        uint8_t v3 = p[-1];
        if (!v3)
            break;
        v1 = v1 * 33 + v3;
        p++;
        v2 = v1 % 13;
    }
    struct struct26 *node = data.table_4ad0 + v2;
    struct struct26 *node2 = node->next;
    if (!node2)
        return node;
    int32_t v4 = strcmp((const char *)&node2[2].next, right);
    while (v4) {
        struct struct26 *node3 = node2->next;
        if (!node3)
            return node2;
        v4 = strcmp((const char *)&node3[2].next, right);
        node = node2;
        node2 = node3;
    }
    return node;
}

struct struct26 *map_remove(char *text)
{
    struct struct26 *node = func_14fc(text);
    struct struct26 *memory = node->next;
    if (!memory)
        return (struct struct26 *)0xffffffffU;
    struct struct26 *node2 = memory[1].next;
    node->next = memory->next;
    free(memory);
    return node2;
}

int32_t channel_open(struct struct4 *a1, uint32_t size, struct struct5 **a3, int32_t a4)
{
    if (size - 65 < 0xffffffc0U)
        return -22;
    struct struct5 *p = a1->callback_0(12, size, a3, a4);
    int32_t result;
    if (!p) {
        result = -1;
    } else {
        void *p2 = (void *)((uint32_t (*)(uint32_t))a1->callback_0)(size);
        p->field_0 = p2;
        if (!p2) {
            result = -2;
        } else {
            int32_t v1 = ((uint32_t (*)(uint32_t))a1->callback_0)(size << 1);
            p->field_4 = v1;
            if (v1) {
                memset(p->field_0, 42, size);
                p->field_8 = size;
                result = 0;
                *a3 = p;
                return result;
            }
            a1->callback_4(p->field_0);
            result = -3;
        }
        a1->callback_4(p);
        p = NULL;
    }
    *a3 = p;
    return result;
}

char *apply_line(int32_t *a1, char *text)
{
    char *local;

    char *text2 = text + strspn(text, " \t");
    char c = *text2;
    if (!c || c == '#')
        return NULL;
    char *match = strchr(text2, 61);
    if (!match)
        return "missing '='";
    uint32_t size = match - text2;
    int32_t v1;
    if (match - 7 == text2) {
        if (bcmp(text2, "verbose", size))
            return "unknown option";
        v1 = 2;
    } else if (match - 6 == text2) {
        if (bcmp(text2, "offset", size))
            return "unknown option";
        v1 = 1;
    } else {
        if (match - 5 != text2)
            return "unknown option";
        if (!strncmp(text2, "title", 5))
            return snprintf((char *)(a1 + 3), 12, "%s", match + 1) < 12 ? NULL : (char *)"cut short";
        if (bcmp(text2, "width", size))
            return "unknown option";
        v1 = 0;
    }
    errno = 0;
    int32_t v2 = strtol(match + 1, &local, 0);
    if (!errno) {
        char *p = local;
        if (p != match + 1 && !*p) {
            if (v2 < *(int32_t *)(&data_rel_ro_49a8.field_49c8 + (v1 * 2 + v1)) || *(data_rel_ro_49a8.table_49cc + (v1 * 2 + v1)) < v2)
                return "out of range";
            a1[v1] = v2;
            return NULL;
        }
    }
    return "not a number";
}

int32_t evaluate_expression(uint8_t *a1, int32_t *a2)
{
    struct struct6 local;

    local.field_0 = a1;
    local.field_4 = 0;
    *a2 = func_1a6c(&local);
    return !*local.field_0 ? local.field_4 : 3;
}

static int32_t func_1a6c(struct struct6 *a1)
{
    int32_t result = func_1b20(a1);
    for (;;) {
        uint8_t *p = a1->field_0;
        uint8_t v1 = *p;
        if (v1 != '-' && v1 != '+')
            break;
        a1->field_0 = p + 1;
        uint8_t v2 = *p;
        uint32_t v3 = func_1b20(a1);
        result += v2 == '+' ? v3 : -v3;
    }
    return result;
}

static uint32_t func_1b20(struct struct6 *a1)
{
    uint32_t result = func_1c04(a1);
    for (;;) {
        uint8_t *p = a1->field_0;
        uint8_t v1 = *p;
        if (v1 != '/' && v1 != '*')
            return result;
        a1->field_0 = p + 1;
        uint8_t v2 = *p;
        uint32_t v3 = func_1c04(a1);
        if (v2 == '/' && !v3) {
            a1->field_4 = 2;
        } else if (v2 == '*') {
            result *= v3;
        } else {
            result /= v3;
            if (!v3)
                break;
        }
    }
    __builtin_trap();
}

static int32_t func_1c04(struct struct6 *a1)
{
    uint8_t *p = a1->field_0;
    uint8_t v1 = *p;
    uint8_t *p2 = p + 1;
    if (v1 == '(') {
        a1->field_0 = p2;
        int32_t result = func_1a6c(a1);
        uint8_t *p3 = a1->field_0;
        if (*p3 == ')')
            a1->field_0 = p3 + 1;
        else
            a1->field_4 = 1;
        return result;
    }
    if (v1 == '-') {
        a1->field_0 = p2;
        return -func_1c04(a1);
    }
    if (((v1 - 58) & 0xff) <= 245U) {
        a1->field_4 = 1;
        v1 = *p;
    }
    if (((v1 - '0') & 0xff) >= 10U)
        return 0;
    int32_t result2 = 0;
    for (;;) {
        a1->field_0 = p2;
        result2 = (result2 << 3) + (result2 << 1) + (int8_t)p2[-1] - 48;
        uint8_t *p4 = p2 + 1;
        if (((*p2 - '0') & 0xff) >= 10U)
            break;
        p2 = p4;
    }
    return result2;
}

uint32_t buffer_insert(struct struct7 *a1, uint8_t *a2, char *text)
{
    uint32_t length = strlen(text);
    uint8_t *p = a1->field_4;
    if (p < a2 || func_1e2c(a1, length + (uint32_t)p + 1))
        return -1;
    uint8_t *source = (uint8_t *)((uint32_t)a1->field_0 + (uint32_t)a2);
    memmove(source + length, source, a1->field_4 - a2);
    memcpy((void *)((uint32_t)a1->field_0 + (uint32_t)a2), text, length);
    uint8_t *p2 = a1->field_4 + length;
    a1->field_4 = p2;
    *(uint8_t *)((uint32_t)a1->field_0 + (uint32_t)p2) = 0;
    return 0;
}

static int32_t func_1e2c(struct struct7 *a1, uint32_t a2)
{
    uint32_t v1 = a1->field_8;
    if (v1 < a2) {
        uint32_t size = !v1 ? 8 : v1;
        while (size < a2)
            size <<= 1;
        uint8_t *block = realloc(a1->field_0, size);
        if (!block)
            return -1;
        a1->field_8 = size;
        a1->field_0 = block;
    }
    return 0;
}

void buffer_release(struct struct8 *a1)
{
    free(a1->field_0);
    a1->field_8 = 0;
    a1->field_4 = 0;
    a1->field_0 = NULL;
}

int32_t heap_pop(struct struct9 *a1, int32_t *a2)
{
    uint32_t v1 = a1->field_0;
    if (v1) {
        *a2 = a1->items_4[0];
        uint32_t v2 = a1->field_0 - 1;
        a1->field_0 = v2;
        int32_t v3 = *(a1->items_4 + v2);
        uint32_t v4 = 0;
        uint32_t v5 = 1;
        uint32_t v6 = 0;
        while (v5 < v2) {
            if (v2 > v6 + 2)
                v5 = a1->items_c[v6] < *(a1->items_4 + v5) ? v6 + 2 : v5;
            int32_t v7 = *(a1->items_4 + v5);
            if (v3 <= v7)
                break;
            *(a1->items_4 + v4) = v7;
            v6 = v5 << 1;
            v4 = v5;
            v2 = a1->field_0;
            v5 = v6 | 1;
        }
        *(a1->items_4 + v4) = v3;
    }
    return v1 != 0;
}

struct struct10 *merge_lists(struct struct10 *node, struct struct10 *node2)
{
    struct struct10 *buffer[5];

    buffer[0] = NULL;
    bool v1 = node != NULL;
    struct struct10 **p;
    if (!node) {
        p = buffer;
    } else {
        p = buffer;
        while (node2) {
            struct struct10 *node3;
            if (node->field_0 <= node2->field_0) {
                *p = node;
                node3 = node;
                node = node->next;
            } else {
                *p = node2;
                node3 = node2;
                node2 = node2->next;
            }
            p = &node3->next;
            v1 = node != NULL;
            if (!node)
                break;
        }
    }
    *p = v1 ? node : node2;
    return buffer[0];
}

void matrix_multiply(int32_t *a1, int32_t *a2, int32_t *a3, int32_t count, int32_t a5, int32_t count2)
{
    for (int32_t i = 0; i < count; i++) {
        int32_t *p = a3;
        for (int32_t j = 0; j < count2; j++) {
            int32_t *p2 = a1 + (j + i * count2);
            int32_t v1 = *p2;
            int32_t *p3 = a2;
            int32_t *p4 = p;
            for (int32_t k = a5; k > 0; k--) {
                v1 += *p4 * *p3;
                p3++;
                p4 += count2;
            }
            *p2 = v1;
            p++;
        }
        a2 += a5;
    }
}

int32_t format_text(uint8_t *a1, int32_t a2, uint8_t *a3, ...)
{
    struct frame_of_format_text frame;
    va_list unnamed;
    va_start(unnamed, a3);

    uint8_t *p = (uint8_t *)va_arg(unnamed, uint32_t);
    copy_arguments32(&unnamed, frame.argument_10, 128);
    frame.argument_c = p;
    frame.local_30.field_4 = a1 + (a2 - 1);
    frame.local_30.field_0 = a1;
    uint8_t **p2 = &frame.argument_c;
    for (;;) {
        uint8_t v1 = *a3;
        uint8_t *p3 = a3 + 1;
        if (v1 == '%') {
            int32_t v2 = 0;
            uint8_t v3;
            for (;;) {
                v3 = *p3;
                a3 = p3 + 1;
                if (((v3 - '0') & 0xff) >= 10U)
                    break;
                p3 = a3;
                v2 = (v2 << 3) + (v2 << 1) + v3 - 48;
            }
            uint8_t **p4 = p2 + 1;
            if (v3 < 's') {
                if (v3 == 'd') {
                    int32_t v4 = (int32_t)*p2;
                    if (v4 < 0) {
                        uint8_t *p5 = frame.local_30.field_0;
                        if (frame.local_30.field_4 > p5) {
                            frame.local_30.field_0 = p5 + 1;
                            *p5 = 45;
                        }
                    }
                    func_23c0(&frame.local_30, v4 < 0 ? -v4 : v4, 10, v2);
                    p2 = p4;
                    continue;
                }
                if (!v3)
                    break;
            } else {
                if (v3 == 's') {
                    uint8_t *p6 = frame.local_30.field_0;
                    uint8_t *p7 = *p2 + 1;
                    for (;;) {
                        uint8_t v5 = p7[-1];
                        if (!v5)
                            break;
                        if (p6 < frame.local_30.field_4) {
                            *p6 = v5;
                            p6++;
                        }
                        p7++;
                    }
                    frame.local_30.field_0 = p6;
                    a3 = p3;
                    p2 = p4;
                    a3++;
                    continue;
                }
                if (v3 == 'x') {
                    func_23c0(&frame.local_30, (int32_t)*p2, 16, v2);
                    p2 = p4;
                    continue;
                }
            }
            uint8_t *p8 = frame.local_30.field_0;
            if (frame.local_30.field_4 > p8) {
                frame.local_30.field_0 = p8 + 1;
                *p8 = v3;
                continue;
            }
            a3 = p3;
        } else {
            if (!v1)
                break;
            uint8_t *p9 = frame.local_30.field_0;
            if (frame.local_30.field_4 > p9) {
                frame.local_30.field_0 = p9 + 1;
                *p9 = v1;
                a3 = p3;
                continue;
            }
        }
        a3++;
    }
    uint8_t *p10 = frame.local_30.field_0;
    *p10 = 0;
    return p10 - a1;
}

static void func_23c0(struct struct11 *a1, int32_t a2, uint32_t a3, int32_t a4)
{
    struct frame_of_func_23c0 frame;

    int32_t i = 0;
    for (;;) {
        int32_t v1 = a2 / a3;
        if (!a3)
            __builtin_trap();
        *(frame.local_c + i) = *(rodata.table_3895 + a2 % a3);
        i++;
        if (a2 < a3)
            break;
        a2 = v1;
    }
    for (; i < a4; a4--) {
        uint8_t *p = a1->field_0;
        if (a1->field_4 > p) {
            a1->field_0 = p + 1;
            *p = 48;
        }
    }
    do {
        uint8_t *p2 = a1->field_0;
        if (a1->field_4 > p2) {
            uint8_t v2 = (&frame.local_d)[i];
            a1->field_0 = p2 + 1;
            *p2 = v2;
        }
    } while (--i);
}

uint32_t parse_header(struct struct12 *a1, uint8_t *a2, uint32_t a3)
{
    if (a3 < 8)
        return -1;
    uint8_t v1 = *a2;
    uint16_t v2 = ((v1 << 8) & 0xe000) | (a1->field_0 & 0x1fff);
    a1->field_0 = v2;
    if (v1 < ' ')
        return -2;
    uint8_t v3 = *a2;
    a1->field_0 = ((v3 << 8) & 0x1000) | (v2 & 0xefff);
    a1->field_0 = ((*a2 & 0xf) << 8) | a2[1] | (((v1 << 8) & 0xe000) | ((v3 << 8) & 0x1000));
    uint8_t v4 = a2[3];
    uint32_t v5 = a2[2] << 8;
    a1->field_2 = v5 | v4;
    a1->field_4 = *(unaligned_uint32 *)(a2 + 4);
    if ((v5 | v4) > a3 - 8)
        return -3;
    a1->field_8 = a2 + 8;
    return (v5 | v4) + 8;
}

int32_t clip_rect(struct struct14 *a1, struct struct13 *a2)
{
    int16_t v1 = a1->field_0;
    int16_t v2 = a2->field_0;
    int32_t v3 = v2 < v1 ? v1 : v2;
    int32_t v4 = a1->field_4 + v1;
    int32_t v5 = a2->field_4 + v2;
    int32_t v6 = v5 < v4 ? v5 : v4;
    if (v6 > v3) {
        int16_t v7 = a1->field_2;
        int16_t v8 = a2->field_2;
        int32_t v9 = v8 < v7 ? v7 : v8;
        int32_t v10 = a1->field_6 + v7;
        int32_t v11 = a2->field_6 + v8;
        int32_t v12 = v11 < v10 ? v11 : v10;
        if (v12 > v9) {
            a1->field_2 = v9;
            a1->field_0 = v3;
            int32_t v13 = v12 - v9;
            a1->field_6 = v13;
            int32_t v14 = v6 - v3;
            a1->field_4 = v14;
            return (v13 & 0xffff) * (v14 & 0xffff);
        }
    }
    return 0;
}

float add_sample(struct struct15 *a1, uint32_t a2)
{
    if (__builtin_isnan(float32_from_bits(a2)))
        return float32_from_bits(a2);
    int32_t v1 = a1->field_0;
    a1->field_0 = v1 + 1;
    if (!v1) {
        *(uint32_t *)&a1->field_1c = a2;
        *(uint32_t *)&a1->field_18 = a2;
    } else if (float32_from_bits(a2) < a1->field_18) {
        *(uint32_t *)&a1->field_18 = a2;
    }
    if (a1->field_1c < float32_from_bits(a2))
        *(uint32_t *)&a1->field_1c = a2;
    double x = a1->field_8;
    double x2 = x + (float32_from_bits(a2) - x) / (float64_from_bits((1127219200ULL << 32) | (uint32_t)(v1 + 1)) - 4503599627370496.0);
    a1->field_8 = x2;
    double x3 = (float32_from_bits(a2) - x) * (float32_from_bits(a2) - x2) + a1->field_10;
    a1->field_10 = x3;
    return float32_from_bits(bits_of_float64(x3));
}

double deviation(struct struct16 *a1)
{
    uint32_t v1 = a1->field_0;
    if (v1 <= 1)
        return 0.0;
    double x = a1->field_10 / (float64_from_bits((1127219200ULL << 32) | (v1 - 1)) - 4503599627370496.0);
    double result = __builtin_sqrt(x);
    if (__builtin_isnan(result))
        return sqrt(x);
    return result;
}

char *largest_shape(uint32_t *a1, int32_t a2, double *a3)
{
    ((int32_t *)a3)[1] = 0;
    *(int32_t *)a3 = 0;
    char *p = "none";
    double x = 0.0;
    for (; a2 > 0; a2--) {
        uint32_t v1 = *a1;
        if (v1 <= 2) {
            double x2 = (*(data_rel_ro_49a8.table_49ec + v1 * 2))(a1);
            *a3 += x2;
            if (x < x2) {
                p = *(char **)(&data_rel_ro_49a8.field_49e8 + *a1 * 2);
                x = x2;
            }
        }
        a1 += 4;
    }
    return p;
}

static double func_2848(struct struct17 *a1)
{
    double x = a1->field_8;
    return x * (x * 3.141592653589793);
}

static double func_286c(struct struct18 *a1)
{
    return (double)a1->field_8 * a1->field_c;
}

static double func_2884(struct struct19 *a1)
{
    double x = (double)a1->field_8;
    return x * 0.4330127018922193 * x;
}

int32_t rank_of(int32_t *items, uint32_t count, struct struct20 *a3)
{
    qsort(items, count, 12, (int (*)(const void *, const void *))func_29e4);
    if (!count)
        return 0;
    int32_t v1 = a3->field_0;
    uint32_t v2 = 0;
    int32_t v4;
    for (;;) {
        uint32_t v3 = (count + v2) >> 1;
        v4 = (v3 << 3) + (v3 << 2);
        int32_t *p = (int32_t *)((uint8_t *)items + v4);
        int32_t v5 = *p;
        if (v1 == v5) {
            int32_t order = strcmp((char *)a3 + 4, (const char *)(p + 1));
            if (order < 0) {
                count = v3;
                if (count <= v2)
                    return 0;
                continue;
            }
            if (!order)
                break;
        } else if (v1 > v5) {
            count = v3;
            if (count <= v2)
                return 0;
            continue;
        }
        v2 = v3 + 1;
        if (count <= v2)
            return 0;
    }
    return (v4 >> 2) * 0xaaaaaaabU + 1;
}

static int32_t func_29e4(struct struct22 *a1, struct struct21 *a2)
{
    int32_t v1 = a2->field_0;
    int32_t v2 = a1->field_0;
    if (v2 != v1)
        return v1 < v2 ? -1 : 1;
    return strcmp((char *)a1 + 4, (char *)a2 + 4);
}

uint32_t utf8_decode(char *text, uint32_t a2, uint32_t *a3)
{
    if (!a2)
        return 0;
    char c = *text;
    uint32_t v1 = c & 0xff;
    uint32_t result;
    if (c >= 0) {
        result = 1;
        *a3 = v1;
        return result;
    }
    uint32_t v2;
    uint32_t v3;
    if ((c & 0xe0) == 192) {
        result = 2;
        v2 = 128;
        v3 = 31;
    } else if ((c & 0xf0) == 224) {
        result = 3;
        v2 = 2048;
        v3 = 15;
    } else {
        if ((c & 0xf8) != 240)
            return -1;
        result = 4;
        v2 = 0x10000;
        v3 = 7;
    }
    if (result > a2)
        return -2;
    int32_t i = 1;
    uint32_t v4 = v3 & v1;
    for (;;) {
        char c2 = text[i];
        if ((c2 & 0xc0) != 128)
            return -1;
        i++;
        v1 = (c2 & 0x3f) | (v4 << 6);
        if (result == i)
            break;
        v4 = v1;
    }
    if (v2 > v1 || v1 >= 0x110000 || (v4 & 0x3ffffe0) == 864)
        return -3;
    *a3 = v1;
    return result;
}

int32_t wildcard_match(char *text, uint8_t *a2)
{
    char *p = NULL;
    uint8_t *p2 = NULL;
    for (;; text++) {
        uint8_t v1 = *a2;
        if (!v1)
            break;
        char c = *text;
        if (c == '*') {
            p = text;
        } else {
            if (c == '?' || c == (int8_t)v1) {
                a2++;
                continue;
            }
            if (!p)
                return 0;
            a2 = p2 + 1;
            text = p;
        }
        p2 = a2;
    }
    char c2;
    do {
        c2 = *text;
        text++;
    } while (c2 == '*');
    return c2 == 0;
}

int32_t program_20(int32_t a1)
{
    if (a1 < 0)
        return 0x9e20;
    int32_t i = 0;
    char **p = (char **)&data_rel_ro_49a8.field_4a00;
    int32_t result;
    do {
        char *p2 = *p;
        result = printf("%s %d\n", p2, func_2cb0(i));
        p += 3;
    } while (++i != a1 + 1);
    return result;
}

static int32_t func_2cb0(int32_t a1)
{
    int32_t v1 = thread_data;
    thread_data = v1 + 1;
    int32_t *p = *(data_rel_ro_49a8.table_4a08 + (a1 * 2 + a1));
    int32_t *p2 = *(int32_t **)(&data_rel_ro_49a8.field_4a04 + (a1 * 2 + a1));
    bool v2 = p2 + 1 == p;
    int32_t result = *p2 + v1;
    int32_t *p3 = p2 + 2;
    for (;;) {
        switch (v2) {
        case 0:
            v2 = p3 == p;
            result += p3[-1];
            p3++;
            break;
        case 1:
            return result;
        }
    }
    return result;
}

int32_t program_21(int32_t a1)
{
    struct frame_of_program_21 frame;

    void *volatile kept_for_longjmp = &frame;
    frame.local_40[2] = 3;
    frame.local_40[1] = 2;
    frame.local_40[0] = a1;
    int32_t v1 = _setjmp((struct __jmp_buf_tag *)data.table_4b10);
    if (!v1)
        func_2e5c(frame.local_40, 3);
    int32_t v2 = func_2e5c(frame.local_40, 2);
    int32_t v3 = func_2ec0(a1 + 9);
    int32_t result = printf("%d %d\n", v2, v3);
    return result;
}

static int32_t func_2e5c(int32_t *a1, int32_t a2)
{
    int32_t value = ((uint32_t)a1 & 0x3f) == 0;
    if (a2 <= 0)
        return value;
    int32_t i = a2;
    do {
        value += *a1;
        a1++;
    } while (--i);
    if (a2 == 3)
        longjmp((struct __jmp_buf_tag *)data.table_4b10, value);
    return value;
}

static int32_t func_2ec0(uint32_t count)
{
    int32_t *p = __builtin_alloca((((count << 2) + 7) & ~7) + 512);
    int32_t *p2 = p + 64;
    for (int32_t i = 0; i < (int32_t)count; i++) {
        *p2 = i * i;
        p2++;
    }
    int32_t v1 = *(int32_t *)((uint8_t *)(p + 64) + (((count + (count >> 31)) << 1) & ~3));
    return v1 + p[count + 63];
}

int32_t program_22(int32_t a1)
{
    struct frame_of_program_22 frame;

    frame.local_3c[2] = 0;
    frame.local_3c[1] = 0x40040000;
    frame.local_3c[0] = a1;
    frame.local_48 = frame.local_3c;
    printf("%g\n", func_3080("iiiiiiid" + 6, frame.local_3c));
    frame.local_3c[7] = 0x3fe00000;
    frame.local_3c[6] = 7;
    frame.local_3c[5] = 6;
    frame.local_3c[4] = 5;
    frame.local_3c[3] = 4;
    frame.local_3c[8] = 0;
    frame.local_3c[2] = 3;
    frame.local_3c[1] = 2;
    frame.local_3c[0] = a1;
    frame.local_48 = frame.local_3c;
    return printf("%g\n", func_3080("iiiiiiid", frame.local_3c));
}

static double func_3080(char *text, int32_t *a2)
{
    double result = 0.0;
    for (;;) {
        char c = *text;
        double x;
        if (c == 'i') {
            x = (double)*a2;
            a2++;
        } else {
            if (!c)
                break;
            x = ((struct struct23 *)(((uint32_t)a2 + 7) & ~7))->field_0;
            a2 = ((struct struct23 *)(((uint32_t)a2 + 7) & ~7))->items_8;
        }
        text++;
        result = result + result + x;
    }
    return result;
}

int32_t program_23(int32_t a1, struct struct24 *a2)
{
    char *text;
    if (a1 < 6)
        text = "  99999999999999999999999";
    else
        text = a2->field_4;
    errno = 0;
    int32_t v1 = strtol(text, NULL, 10);
    if (is_space((uint8_t)text[a1]))
        puts("space");
    return printf("%d %d %s\n", v1 > 0, errno == 34, text);
}

/* flatline: the function reads v1, in which its calling convention passes nothing */
/* flatline: no C object stands for the address 0x0 */
int32_t program_24(int32_t a1)
{
    struct frame_of_program_24 frame;

    uint32_t v1 = ~(uint32_t)(rodata.table_3932 + 1) & 3;
    bool v2 = v1 != 0;
    uint8_t v3 = *(v2 ? (char *)&rodata.field_3934 : (char *)(rodata.table_3932 + 1));
    bool v4 = v1 > 1;
    uint8_t v5 = *(v4 ? (char *)&rodata.field_3935 : (char *)(rodata.table_3932 + 1));
    bool v6 = v1 > 2;
    uint8_t v7 = *(v6 ? (char *)rodata.table_3936 : (char *)(rodata.table_3932 + 1));
    uint32_t v8 = ~(uint32_t)(rodata.table_3895 + 154) & 3;
    bool v9 = v8 != 0;
    bool v10 = v8 > 1;
    bool v11 = v8 > 2;
    frame.local_28[0] = ((uint8_t)((((uint8_t)(v9 ? *(v9 ? (char *)&rodata.field_3930 : (char *)(rodata.table_3895 + 154)) : 0U >> 16) << 16) | 0x61000000 | ((uint8_t)(v10 ? *(v10 ? (char *)&rodata.field_3931 : (char *)(rodata.table_3895 + 154)) : 0U >> 8) << 8) | (uint8_t)(v11 ? *(v11 ? (char *)rodata.table_3932 : (char *)(rodata.table_3895 + 154)) : 0U)) >> 24) << 24) | 0x207368;
    frame.local_28[2] = 0x6c616265;
    frame.local_28[1] = ((uint8_t)((((v2 ? v3 : 0) << 16) | 0x6f000000 | ((v4 ? v5 : 0) << 8) | (v6 ? v7 : 0)) >> 24) << 24) | 0x727420;
    *(uint16_t *)(frame.local_28 + 3) = 0x6c00;
    frame.local_40.field_14 = a1;
    func_32d0(frame.local_28, &frame.local_40);
    func_330c(&frame.local_40);
    return func_32d0((int32_t *)((uint8_t *)frame.local_28 + a1), &frame.local_40);
}

static int32_t func_32d0(int32_t *a1, struct struct25 *a2)
{
    return printf("%s %ld\n", a1, a2->field_14);
}

static void func_330c(struct struct25 *a1)
{
    a1->field_14 = 0;
    a1->field_10 = 0;
    a1->field_c = 0;
    a1->field_8 = 0;
    a1->field_4 = 0;
    a1->field_0 = 0;
}

/* flatline: the function reads at, in which its calling convention passes nothing */
int32_t shift(uint8_t *a1, uint32_t a2)
{
    uint8_t *p = a1 + 20;
    uint8_t v1 = *p;
    uint32_t v2 = ~(uint32_t)p & 3;
    bool v3 = v2 != 0;
    uint8_t v4 = *(v3 ? a1 + 21 : p);
    bool v5 = v2 > 1;
    uint8_t v6 = *(v5 ? a1 + 22 : p);
    bool v7 = v2 > 2;
    uint8_t *p2 = a1 + 23;
    uint8_t v8 = *(v7 ? p2 : p);
    uint8_t *p3 = a1 + 16;
    uint8_t v9 = *p3;
    uint32_t v10 = ~(uint32_t)p3 & 3;
    bool v11 = v10 != 0;
    uint8_t v12 = *(v11 ? a1 + 17 : p3);
    bool v13 = v10 > 1;
    uint8_t v14 = *(v13 ? a1 + 18 : p3);
    bool v15 = v10 > 2;
    uint8_t *p4 = a1 + 19;
    uint8_t v16 = *(v15 ? p4 : p3);
    int32_t v17 = *(unaligned_uint32 *)a1;
    int32_t v18 = *(unaligned_uint32 *)(a1 + 4);
    int32_t v19 = *(unaligned_uint32 *)(a1 + 8);
    int32_t v20 = *(unaligned_uint32 *)(a1 + 12);
    uint8_t v21 = *p4;
    uint32_t v22 = (uint32_t)p4 & 3;
    bool v23 = v22 != 0;
    uint8_t v24 = *(v23 ? a1 + 18 : p4);
    bool v25 = v22 > 1;
    uint8_t v26 = *(v25 ? a1 + 17 : p4);
    bool v27 = v22 > 2;
    uint8_t v28 = *(v27 ? p3 : p4);
    uint8_t v29 = *p2;
    uint32_t v30 = (uint32_t)p2 & 3;
    bool v31 = v30 != 0;
    uint8_t v32 = *(v31 ? a1 + 22 : p2);
    bool v33 = v30 > 1;
    uint8_t v34 = *(v33 ? a1 + 21 : p2);
    bool v35 = v30 > 2;
    uint8_t v36 = *(v35 ? p : p2);
    int32_t v37 = *(unaligned_uint32 *)(a1 + 24);
    int32_t v38 = *(unaligned_uint32 *)(a1 + 28);
    uint8_t *p5 = a1 + a2;
    uint8_t v39 = v17 >> 24;
    *p5 = v39;
    uint32_t v40 = ~(uint32_t)p5 & 3;
    bool v41 = v40 != 0;
    *(v41 ? p5 + 1 : p5) = v41 ? v17 >> 16 : v39;
    bool v42 = v40 > 1;
    *(v42 ? p5 + 2 : p5) = v42 ? v17 >> 8 : v39;
    bool v43 = v40 > 2;
    uint8_t *p6 = p5 + 3;
    uint8_t v44 = v17;
    *(v43 ? p6 : p5) = v43 ? v44 : v39;
    *(unaligned_uint32 *)(p5 + 28) = v38;
    *(unaligned_uint32 *)(p5 + 24) = v37;
    int32_t v45 = (v1 << 24) | ((v3 ? v4 : 0) << 16) | ((v5 ? v6 : 0) << 8) | (v7 ? v8 : 0);
    *(unaligned_uint32 *)(p5 + 20) = v29 | ((uint8_t)(v31 ? v32 : v45 >> 8) << 8) | ((uint8_t)(v33 ? v34 : v45 >> 16) << 16) | ((uint8_t)(v35 ? v36 : v45 >> 24) << 24);
    int32_t v46 = (v9 << 24) | ((v11 ? v12 : 0) << 16) | ((v13 ? v14 : 0) << 8) | (v15 ? v16 : 0);
    int32_t result = v21 | ((uint8_t)(v23 ? v24 : v46 >> 8) << 8) | ((uint8_t)(v25 ? v26 : v46 >> 16) << 16) | ((uint8_t)(v27 ? v28 : v46 >> 24) << 24);
    *(unaligned_uint32 *)(p5 + 16) = result;
    *(unaligned_uint32 *)(p5 + 12) = v20;
    *(unaligned_uint32 *)(p5 + 8) = v19;
    *(unaligned_uint32 *)(p5 + 4) = v18;
    *p6 = v44;
    uint32_t v47 = (uint32_t)p6 & 3;
    bool v48 = v47 != 0;
    *(v48 ? p5 + 2 : p6) = v48 ? v17 >> 8 : v44;
    bool v49 = v47 > 1;
    *(v49 ? p5 + 1 : p6) = v49 ? v17 >> 16 : v44;
    bool v50 = v47 > 2;
    *(v50 ? p5 : p6) = v50 ? v39 : v44;
    return result;
}

/* flatline: the function reads v1, in which its calling convention passes nothing */
/* flatline: the function reads t4, in which its calling convention passes nothing */
/* flatline: the function reads t5, in which its calling convention passes nothing */
/* flatline: the function reads t0, in which its calling convention passes nothing */
/* flatline: the function reads t1, in which its calling convention passes nothing */
/* flatline: the function reads t2, in which its calling convention passes nothing */
/* flatline: the function reads t3, in which its calling convention passes nothing */
/* flatline: no C object stands for the address 0x0 */
int32_t program_25(int32_t a1, uint32_t a2, uint32_t a3, int32_t a4)
{
    int32_t buffer[16];

    uint32_t v1 = ~(uint32_t)(rodata.table_3980 + 1) & 3;
    bool v2 = v1 != 0;
    uint8_t v3 = *(v2 ? (uint8_t *)&rodata.field_3982 : (uint8_t *)(rodata.table_3980 + 1));
    bool v4 = v1 > 1;
    uint8_t v5 = *(v4 ? (uint8_t *)&rodata.field_3983 : (uint8_t *)(rodata.table_3980 + 1));
    bool v6 = v1 > 2;
    uint8_t v7 = *(v6 ? (uint8_t *)rodata.table_3984 : (uint8_t *)(rodata.table_3980 + 1));
    uint32_t v8 = ~(uint32_t)(rodata.table_3974 + 9) & 3;
    bool v9 = v8 != 0;
    uint8_t v10 = *(v9 ? (uint8_t *)&rodata.field_397e : (uint8_t *)(rodata.table_3974 + 9));
    bool v11 = v8 > 1;
    uint8_t v12 = *(v11 ? (uint8_t *)&rodata.field_397f : (uint8_t *)(rodata.table_3974 + 9));
    bool v13 = v8 > 2;
    uint8_t v14 = *(v13 ? (uint8_t *)rodata.table_3980 : (uint8_t *)(rodata.table_3974 + 9));
    uint32_t v15 = ~(uint32_t)(rodata.table_3964 + 1) & 3;
    bool v16 = v15 != 0;
    uint8_t v17 = *(v16 ? (char *)&rodata.field_3966 : (char *)(rodata.table_3964 + 1));
    bool v18 = v15 > 1;
    uint8_t v19 = *(v18 ? (char *)&rodata.field_3967 : (char *)(rodata.table_3964 + 1));
    bool v20 = v15 > 2;
    uint8_t v21 = *(v20 ? (char *)rodata.table_3968 : (char *)(rodata.table_3964 + 1));
    uint32_t v22 = ~(uint32_t)(rodata.table_3960 + 1) & 3;
    bool v23 = v22 != 0;
    uint8_t v24 = *(v23 ? (char *)&rodata.field_3962 : (char *)(rodata.table_3960 + 1));
    bool v25 = v22 > 1;
    uint8_t v26 = *(v25 ? (char *)&rodata.field_3963 : (char *)(rodata.table_3960 + 1));
    bool v27 = v22 > 2;
    uint8_t v28 = *(v27 ? (char *)rodata.table_3964 : (char *)(rodata.table_3960 + 1));
    uint32_t v29 = ~(uint32_t)(rodata.table_395c + 1) & 3;
    bool v30 = v29 != 0;
    uint8_t v31 = *(v30 ? (char *)&rodata.field_395e : (char *)(rodata.table_395c + 1));
    bool v32 = v29 > 1;
    uint8_t v33 = *(v32 ? (char *)&rodata.field_395f : (char *)(rodata.table_395c + 1));
    bool v34 = v29 > 2;
    uint8_t v35 = *(v34 ? (char *)rodata.table_3960 : (char *)(rodata.table_395c + 1));
    uint32_t v36 = ~(uint32_t)(rodata.table_3958 + 1) & 3;
    bool v37 = v36 != 0;
    uint8_t v38 = *(v37 ? (char *)&rodata.field_395a : (char *)(rodata.table_3958 + 1));
    bool v39 = v36 > 1;
    uint8_t v40 = *(v39 ? (char *)&rodata.field_395b : (char *)(rodata.table_3958 + 1));
    bool v41 = v36 > 2;
    uint8_t v42 = *(v41 ? (char *)rodata.table_395c : (char *)(rodata.table_3958 + 1));
    uint32_t v43 = ~(uint32_t)(rodata.table_3948 + 13) & 3;
    bool v44 = v43 != 0;
    uint8_t v45 = *(v44 ? (char *)&rodata.field_3956 : (char *)(rodata.table_3948 + 13));
    bool v46 = v43 > 1;
    uint8_t v47 = *(v46 ? (char *)&rodata.field_3957 : (char *)(rodata.table_3948 + 13));
    bool v48 = v43 > 2;
    uint8_t v49 = *(v48 ? (char *)rodata.table_3958 : (char *)(rodata.table_3948 + 13));
    uint32_t v50 = ~(uint32_t)(rodata.table_3936 + 15) & 3;
    bool v51 = v50 != 0;
    bool v52 = v50 > 1;
    bool v53 = v50 > 2;
    uint32_t v54 = ~(uint32_t)(rodata.table_3970 + 1) & 3;
    bool v55 = v54 != 0;
    uint8_t v56 = *(v55 ? (uint8_t *)&rodata.field_3972 : (uint8_t *)(rodata.table_3970 + 1));
    bool v57 = v54 > 1;
    uint8_t v58 = *(v57 ? (uint8_t *)&rodata.field_3973 : (uint8_t *)(rodata.table_3970 + 1));
    bool v59 = v54 > 2;
    uint8_t v60 = *(v59 ? (uint8_t *)rodata.table_3974 : (uint8_t *)(rodata.table_3970 + 1));
    uint32_t v61 = ~(uint32_t)(rodata.table_3968 + 5) & 3;
    bool v62 = v61 != 0;
    uint8_t v63 = *(v62 ? (uint8_t *)&rodata.field_396e : (uint8_t *)(rodata.table_3968 + 5));
    bool v64 = v61 > 1;
    uint8_t v65 = *(v64 ? (uint8_t *)&rodata.field_396f : (uint8_t *)(rodata.table_3968 + 5));
    bool v66 = v61 > 2;
    uint8_t v67 = *(v66 ? (uint8_t *)rodata.table_3970 : (uint8_t *)(rodata.table_3968 + 5));
    int32_t v68 = ((uint8_t)(v51 ? *(v51 ? (char *)&rodata.field_3946 : (char *)(rodata.table_3936 + 15)) : 0U >> 16) << 16) | 0x74000000 | ((uint8_t)(v52 ? *(v52 ? (char *)&rodata.field_3947 : (char *)(rodata.table_3936 + 15)) : 0U >> 8) << 8) | (uint8_t)(v53 ? *(v53 ? (char *)rodata.table_3948 : (char *)(rodata.table_3936 + 15)) : 0U);
    buffer[0] = ((uint8_t)(v68 >> 8) << 8) | 0x20 | ((uint8_t)(v68 >> 16) << 16) | ((uint8_t)(v68 >> 24) << 24);
    int32_t v69 = ((v2 ? v3 : 0) << 16) | ((v4 ? v5 : 0) << 8) | (v6 ? v7 : 0);
    buffer[15] = ((uint8_t)(v69 >> 8) << 8) | ((uint8_t)(v69 >> 16) << 16);
    int32_t v70 = ((uint8_t)(v9 ? v10 : a1 >> 16) << 16) | ((uint8_t)(v11 ? v12 : a1 >> 8) << 8) | (uint8_t)(v13 ? v14 : a1);
    buffer[14] = ((uint8_t)(v70 >> 8) << 8) | ((uint8_t)(v70 >> 16) << 16);
    buffer[13] = 0;
    buffer[12] = 0;
    int32_t v71 = ((v55 ? v56 : 0) << 16) | ((v57 ? v58 : 0) << 8) | (v59 ? v60 : 0);
    buffer[11] = ((uint8_t)(v71 >> 8) << 8) | ((uint8_t)(v71 >> 16) << 16);
    int32_t v72 = ((v62 ? v63 : 0) << 16) | 0x67000000 | ((v64 ? v65 : 0) << 8) | (v66 ? v67 : 0);
    buffer[10] = ((uint8_t)(v72 >> 8) << 8) | ((uint8_t)(v72 >> 16) << 16) | ((uint8_t)(v72 >> 24) << 24);
    buffer[9] = 0x7920646f;
    int32_t v73 = ((uint8_t)(v16 ? v17 : a4 >> 16) << 16) | 0x20000000 | ((uint8_t)(v18 ? v19 : a4 >> 8) << 8) | (uint8_t)(v20 ? v21 : a4);
    buffer[8] = ((uint8_t)(v73 >> 8) << 8) | 0x7a | ((uint8_t)(v73 >> 16) << 16) | ((uint8_t)(v73 >> 24) << 24);
    int32_t v74 = ((v23 ? v24 : 0) << 16) | 0x65000000 | ((v25 ? v26 : 0) << 8) | (v27 ? v28 : 0);
    buffer[7] = ((uint8_t)(v74 >> 8) << 8) | 0x61 | ((uint8_t)(v74 >> 16) << 16) | ((uint8_t)(v74 >> 24) << 24);
    int32_t v75 = ((v30 ? v31 : 0) << 16) | 0x73000000 | ((v32 ? v33 : 0) << 8) | (v34 ? v35 : 0);
    buffer[6] = ((uint8_t)(v75 >> 8) << 8) | 0x76 | ((uint8_t)(v75 >> 16) << 16) | ((uint8_t)(v75 >> 24) << 24);
    int32_t v76 = ((v37 ? v38 : 0) << 16) | 0x6a000000 | ((v39 ? v40 : 0) << 8) | (v41 ? v42 : 0);
    buffer[5] = ((uint8_t)(v76 >> 8) << 8) | 0x70 | ((uint8_t)(v76 >> 16) << 16) | ((uint8_t)(v76 >> 24) << 24);
    int32_t v77 = ((v44 ? v45 : 0) << 16) | 0x66000000 | ((v46 ? v47 : 0) << 8) | (v48 ? v49 : 0);
    buffer[4] = ((uint8_t)(v77 >> 8) << 8) | 0x20 | ((uint8_t)(v77 >> 16) << 16) | ((uint8_t)(v77 >> 24) << 24);
    __builtin_memcpy(buffer + 1, "quick brown ", 12);
    shift((uint8_t *)buffer, 3);
    return puts((const char *)buffer);
}

int32_t program_26(int32_t a1)
{
    func_3558(a1 + 0.5);
    return func_3558(strtod("nan", NULL));
}

static int32_t func_3558(double a1)
{
    if (a1 == 1.5)
        puts("same");
    return putc(46, stdout);
}
// unset_value: program_24: the function reads v1, in which its calling convention passes nothing
// unsupported_operation: program_24: no C object stands for the address 0x0
// unset_value: shift: the function reads at, in which its calling convention passes nothing
// unset_value: program_25: the function reads v1, in which its calling convention passes nothing
// unset_value: program_25: the function reads t4, in which its calling convention passes nothing
// unset_value: program_25: the function reads t5, in which its calling convention passes nothing
// unset_value: program_25: the function reads t0, in which its calling convention passes nothing
// unset_value: program_25: the function reads t1, in which its calling convention passes nothing
// unset_value: program_25: the function reads t2, in which its calling convention passes nothing
// unset_value: program_25: the function reads t3, in which its calling convention passes nothing
// unsupported_operation: program_25: no C object stands for the address 0x0
