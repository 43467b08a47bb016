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
struct struct4;
struct struct2;

struct struct12 {
    char *field_0;
    char *field_8;
};

struct frame_of_format_text {
    uint64_t local_120;
    uint64_t local_118;
    uint64_t local_110;
    uint64_t local_108;
    uint64_t local_100;
    uint64_t local_f8;
    uint64_t local_f0;
    uint64_t local_e8;
    uint64_t local_e0;
    uint64_t local_d8;
    uint64_t local_d0;
    uint64_t local_c8;
    uint64_t local_c0;
    uint64_t local_b8;
    uint64_t local_b0;
    uint64_t local_a8;
    uint8_t local_a0[48];
    char **local_70;
    uint8_t ***local_68;
    void *local_60;
    int32_t local_58;
    struct struct12 local_50;
    uint8_t padding_224[64];
    char *argument_0[128];
} __attribute__((aligned(16)));

struct struct25 {
    double *field_0;
    double *field_8;
    double *field_10;
    int32_t field_18;
    int32_t field_1c;
};

struct frame_of_func_2e1c {
    uint64_t local_120;
    uint64_t local_118;
    uint64_t local_110;
    uint64_t local_108;
    uint64_t local_100;
    uint64_t local_f8;
    uint64_t local_f0;
    uint64_t local_e8;
    uint64_t local_e0;
    uint64_t local_d8;
    uint64_t local_d0;
    uint64_t local_c8;
    uint64_t local_c0;
    uint64_t local_b8;
    uint64_t local_b0;
    uint64_t local_a8;
    uint8_t local_a0[64];
    struct struct25 local_60;
    double *local_40;
    struct struct25 *local_38;
    void *local_30;
    uint64_t local_28;
    uint8_t padding_256[32];
    uint8_t argument_0;
} __attribute__((aligned(16)));

struct frame_of_func_247c {
    uint8_t padding_0[3];
    char local_d;
    uint8_t local_c[12];
} __attribute__((aligned(16)));

struct struct27 {
    uint64_t field_0;
    uint64_t field_8;
    uint64_t field_10;
    uint64_t field_18;
    uint64_t field_20;
    int64_t field_28;
};

struct frame_of_program_24 {
    struct struct27 local_60;
    char local_30[16];
} __attribute__((aligned(16)));

struct frame_of_run_program {
    uint8_t padding_0[8];
    uint32_t local_48;
    uint32_t local_44;
    uint32_t local_40[16];
} __attribute__((aligned(16)));

struct struct28 {
    struct struct4 *items_0[1];
    int32_t field_8;
};

struct layout_of_data {
    uint8_t table_50f8[8];
    uint8_t table_5100[8];
    struct struct28 table_5108[6];
    uint8_t padding_112[8];
    uint8_t table_5170[312];
};

struct layout_of_data_2ba4 {
    uint8_t table_2ba4[28];
    uint8_t table_2bc0[8];
} __attribute__((aligned(4)));

struct layout_of_data_rel_ro_4dd8 {
    void *field_4dd8;
    int64_t field_4de0;
    int64_t table_4de8[7];
    char *field_4e20;
    double (*table_4e28[5])(void *);
    char *field_4e50;
    int32_t *field_4e58;
    int32_t *table_4e60[6];
};

struct layout_of_rodata {
    uint8_t table_3110[76];
    int32_t table_315c[7];
    uint8_t table_3178[244];
    uint8_t table_326c[193];
} __attribute__((aligned(16)));

struct struct1 {
    struct struct1 *items_0[1];
    struct struct2 *field_8;
    int32_t field_10;
    int32_t field_14;
};

struct struct2 {
    uint8_t padding_0[20];
    int32_t field_14;
};

struct struct3 {
    struct struct3 *link_0;
    struct struct3 *link_8;
    uint32_t field_10;
};

struct struct4 {
    struct struct4 *next;
    int32_t field_8;
    char text_c[1];
};

struct struct5 {
    void *(*callback_0)(uint64_t, uint64_t, void *, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t);
    void (*callback_8)(void *);
};

struct struct6 {
    void *field_0;
    uint64_t field_8;
    uint64_t field_10;
};

struct struct7 {
    char *field_0;
    int32_t field_8;
};

struct struct8 {
    uint8_t *field_0;
    uint8_t *field_8;
    uint64_t field_10;
};

struct struct9 {
    void *field_0;
    uint64_t field_8;
    uint64_t field_10;
};

struct struct10 {
    uint64_t field_0;
    int32_t items_8[2];
    int32_t items_10[1];
};

struct struct11 {
    int32_t field_0;
    struct struct11 *next;
};

struct struct13 {
    uint8_t field_0;
    uint8_t field_1;
    uint16_t field_2;
    int32_t field_4;
    uint8_t bytes_8[1];
};

struct struct14 {
    uint16_t field_0;
    uint16_t field_2;
    int32_t field_4;
    void *field_8;
};

struct struct15 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct16 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct17 {
    int32_t field_0;
    double field_8;
    double field_10;
    float field_18;
    float field_1c;
};

struct struct18 {
    uint32_t field_0;
    uint8_t padding_4[12];
    double field_10;
};

struct struct19 {
    uint8_t padding_0[8];
    double field_8;
};

struct struct20 {
    uint8_t padding_0[8];
    float field_8;
    float field_c;
};

struct struct21 {
    uint8_t padding_0[8];
    int32_t field_8;
};

struct struct22 {
    int32_t field_0;
    char text_4[1];
};

struct struct23 {
    int32_t field_0;
    char text_4[1];
};

struct struct24 {
    int32_t field_0;
    char text_4[1];
};

struct struct26 {
    uint8_t padding_0[8];
    char *field_8;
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
static struct struct1 *func_1278(struct struct1 *, uint32_t);
struct struct3 *avl_walk(struct struct3 *, uint32_t, void *(*)(uint64_t, uint64_t));
uint64_t base64_encode(uint8_t *, uint8_t *, uint64_t);
int32_t base64_decode(uint8_t *, char *);
int32_t run_program(int8_t *, int32_t, int32_t *);
int32_t format_date(char *, uint64_t, uint32_t);
int32_t map_add(char *, int32_t);
static struct struct4 *func_18e8(char *);
int32_t map_remove(char *);
int32_t channel_open(struct struct5 *, uint64_t, struct struct6 **, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t);
char *apply_line(int32_t *, char *);
int32_t evaluate_expression(char *, uint32_t *);
static uint32_t func_1cbc(struct struct7 *);
static uint32_t func_1d28(struct struct7 *);
static uint32_t func_1db4(struct struct7 *);
uint32_t buffer_insert(struct struct8 *, uint8_t *, char *);
static int32_t func_1f2c(struct struct8 *, uint64_t);
void buffer_release(struct struct9 *);
int32_t heap_pop(struct struct10 *, int32_t *);
struct struct11 *merge_lists(struct struct11 *, struct struct11 *);
int32_t *matrix_multiply(int32_t *, int32_t *, int32_t *, int32_t, uint64_t, uint64_t);
int32_t format_text(char *, uint64_t, char *, ...);
static void func_247c(struct struct12 *, uint32_t, uint32_t, int32_t);
int32_t parse_header(struct struct14 *, struct struct13 *, uint64_t);
int32_t clip_rect(struct struct16 *, struct struct15 *);
double add_sample(struct struct17 *, double);
double deviation(struct struct18 *);
char *largest_shape(uint32_t *, int32_t, double *);
static double func_27cc(struct struct19 *);
static double func_27e4(struct struct20 *);
static double func_27f8(struct struct21 *);
int32_t rank_of(int32_t *, uint64_t, struct struct22 *);
static int32_t func_28e4(struct struct24 *, struct struct23 *);
int32_t utf8_decode(int8_t *, uint64_t, uint32_t *);
int32_t wildcard_match(char *, uint8_t *);
int32_t program_20(int32_t);
static int32_t func_2b3c(int32_t);
int32_t program_21(int32_t);
static int32_t func_2c48(int32_t *, uint32_t);
static int32_t func_2cf4(int32_t);
int32_t program_22(uint32_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t);
static double func_2e1c(char *, ...);
static double func_2e90(char *, struct struct25 *);
int32_t program_23(int32_t, struct struct26 *);
int32_t program_24(int32_t);
static int32_t func_302c(char *, struct struct27 *);
static void func_3044(struct struct27 *);
char *shift(char *, int32_t);
int32_t program_25(void);
int32_t program_26(int32_t);
static int32_t func_30d8(double);

static const struct layout_of_data_2ba4 data_2ba4;
static struct layout_of_rodata rodata;
static struct layout_of_data data;

static const struct layout_of_data_2ba4 data_2ba4 = {
    .table_2ba4 = {
        95, 1, 8, 235, 76, 193, 95, 184, 235, 23, 159, 26, 74, 17, 0, 145, 128, 1, 0, 11, 43, 89, 107, 248,
        96, 1, 31, 214,
    },
    .table_2bc0 = { 253, 123, 193, 168, 192, 3, 95, 214 },
};

static struct layout_of_rodata rodata = {
    .table_3110 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/\000\000\004\f\024\036#'-4G",
    .table_315c = { 73, 77, 81, 85, 89, 93, 97 },
    .table_3178 = "\037\034\037\036\037\036\037\037\036\037\036\037%s %04d-%02d-%02d %02d:%02d:%02d\000Thu\000Fri\000Sat\000Sun\000Mon\000Tue\000Wed\000 \t\000missing '='\000title\000%s\000cut"
        " short\000not a number\000out of range\000unknown option\000width\000offset\000verbose\0000123456789abcdef\000\000\000\000\000\000\000\030-DT\373!\t@"
        "\252LX\350z\266\333?none\000circle\000box\000triangle\000%s %d\n\000all",
    .table_326c = {
        101, 110, 100, 0, 2, 0, 0, 0, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0,
        3, 0, 0, 0, 37, 100, 32, 37, 100, 10, 0, 37, 103, 10, 0, 105, 105, 105, 105, 105, 105, 105, 100, 0,
        32, 32, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 0,
        115, 112, 97, 99, 101, 0, 37, 100, 32, 37, 100, 32, 37, 115, 10, 0, 97, 32, 115, 104, 111, 114, 116,
        32, 108, 97, 98, 101, 108, 0, 37, 115, 32, 37, 108, 100, 10, 0, 116, 104, 101, 32, 113, 117, 105, 99,
        107, 32, 98, 114, 111, 119, 110, 32, 102, 111, 120, 32, 106, 117, 109, 112, 115, 32, 111, 118, 101,
        114, 32, 97, 32, 108, 97, 122, 121, 32, 100, 111, 103, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 110, 97, 110, 0, 115, 97, 109, 101,
    },
};
static _Thread_local int32_t thread_data = 5;

static const struct layout_of_data_rel_ro_4dd8 data_rel_ro_4dd8 = {
    .field_4dd8 = "width",
    .field_4de0 = 1,
    .table_4de8 = { 4096, (int64_t)"offset", -100, 100, (int64_t)"verbose", 0, 1 },
    .field_4e20 = "circle",
    .table_4e28 = {
        (double (*)(void *))func_27cc, (double (*)(void *))"box", (double (*)(void *))func_27e4,
        (double (*)(void *))"triangle", (double (*)(void *))func_27f8,
    },
    .field_4e50 = "all",
    .field_4e58 = (int32_t *)data.table_50f8,
    .table_4e60 = {
        (int32_t *)data.table_5108[0].items_0, (int32_t *)rodata.table_326c, (int32_t *)data.table_5100,
        (int32_t *)data.table_5108[0].items_0, (int32_t *)data_2ba4.table_2ba4,
        (int32_t *)data_2ba4.table_2bc0,
    },
};
static struct layout_of_data data = { .table_50f8 = { 3, 0, 0, 0, 1 }, .table_5100 = { 4, 0, 0, 0, 9 } };

static inline unsigned __int128 bits_of_float128(long double value)
{
    union { unsigned __int128 bits; long double value; } both = { .value = value };
    return both.bits;
}

static inline uint64_t bits_of_float64(double value)
{
    union { uint64_t bits; double value; } both = { .value = value };
    return both.bits;
}

static inline void copy_arguments64(va_list *from, void *to, int count)
{
    for (int i = 0; i < count; i++)
        ((uint64_t *)to)[i] = va_arg(*from, uint64_t);
}

#define errno (*__errno_location())

static inline float float32_from_bits(uint32_t bits)
{
    union { uint32_t bits; float value; } both = { .bits = bits };
    return both.value;
}

static inline uint64_t rotate_left64(uint64_t x, uint64_t count)
{
    return x << (count & 63) | x >> (-count & 63);
}

struct struct1 *avl_insert(struct struct1 *a1, struct struct1 *a2)
{
    if (!a1)
        return a2;
    int32_t v1 = a2->field_10;
    int32_t v2 = a1->field_10;
    uint64_t v3 = v2 <= v1;
    struct struct1 *p = avl_insert(*(a1->items_0 + v3), a2);
    *(a1->items_0 + v3) = p;
    struct struct1 *p2 = a1->items_0[0];
    int32_t v4;
    if (!p2)
        v4 = (uint64_t)p2;
    else
        v4 = p2->field_14;
    struct struct2 *p3 = a1->field_8;
    int32_t v5;
    if (!p3)
        v5 = (uint64_t)p3;
    else
        v5 = p3->field_14;
    struct struct1 *p4 = *(a1->items_0 + (v1 < v2));
    a1->field_14 = (v5 < v4 ? v4 : v5) + 1;
    int32_t v6 = p->field_14;
    int32_t v7;
    if (!p4)
        v7 = (uint64_t)p4;
    else
        v7 = p4->field_14;
    if (v6 - v7 <= 1)
        return a1;
    struct struct1 *p5 = *(p->items_0 + (v1 < v2));
    int32_t v8;
    if (!p5)
        v8 = (uint64_t)p5;
    else
        v8 = p5->field_14;
    struct struct1 *p6 = *(p->items_0 + v3);
    int32_t v9;
    if (!p6)
        v9 = (uint64_t)p6;
    else
        v9 = p6->field_14;
    if (v8 > v9)
        *(a1->items_0 + v3) = func_1278(p, v1 < v2);
    return func_1278(a1, v2 <= v1);
}

static struct struct1 *func_1278(struct struct1 *a1, uint32_t a2)
{
    struct struct1 *p = *(a1->items_0 + a2);
    *(a1->items_0 + a2) = *(p->items_0 + (a2 == 0));
    *(p->items_0 + (a2 == 0)) = a1;
    struct struct1 *p2 = a1->items_0[0];
    int32_t v1;
    if (!p2)
        v1 = (uint64_t)p2;
    else
        v1 = p2->field_14;
    struct struct2 *p3 = a1->field_8;
    int32_t v2;
    if (!p3)
        v2 = (uint64_t)p3;
    else
        v2 = p3->field_14;
    struct struct1 *p4 = p->items_0[0];
    a1->field_14 = (v2 < v1 ? v1 : v2) + 1;
    int32_t v3;
    struct struct2 *p5;
    int32_t v4;
    if (p4) {
        v3 = p4->field_14;
        p5 = p->field_8;
        if (!p5) {
            v4 = (uint64_t)p5;
            p->field_14 = (v4 < v3 ? v3 : v4) + 1;
            return p;
        }
    } else {
        p5 = p->field_8;
        if (!p5) {
            v3 = 0;
            v4 = (uint64_t)p5;
            p->field_14 = (v4 < v3 ? v3 : v4) + 1;
            return p;
        }
        v3 = 0;
    }
    v4 = p5->field_14;
    p->field_14 = (v4 < v3 ? v3 : v4) + 1;
    return p;
}

struct struct3 *avl_walk(struct struct3 *node, uint32_t a2, void *(*callback)(uint64_t, uint64_t))
{
    struct struct3 *node2 = node;
    for (; node; node = node->link_8) {
        uint32_t v1 = a2 + 1;
        avl_walk(node->link_0, v1, callback);
        node2 = callback(node->field_10, a2);
        a2 = v1;
    }
    return node2;
}

uint64_t base64_encode(uint8_t *a1, uint8_t *a2, uint64_t a3)
{
    uint8_t *p = a1;
    for (uint64_t v1 = 0; v1 < a3; v1 += 3) {
        uint8_t v2 = a2[v1];
        uint32_t v3;
        if (v1 + 1 >= a3)
            v3 = v2 << 16;
        else
            v3 = (v2 << 16) | (a2[v1 + 1] << 8);
        if (v1 + 2 < a3)
            v3 |= a2[v1 + 2];
        uint8_t v4 = *(rodata.table_3110 + (v3 >> 18));
        p[1] = rodata.table_3110[(v3 >> 12) & 0x3f];
        *p = v4;
        uint8_t v5;
        if (v1 + 1 >= a3)
            v5 = 61;
        else
            v5 = rodata.table_3110[(v3 >> 6) & 0x3f];
        p[2] = v5;
        uint8_t v6;
        if (v1 + 2 < a3)
            v6 = rodata.table_3110[v3 & 0x3f];
        else
            v6 = 61;
        p[3] = v6;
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
        v1 = ((uint64_t)match - (uint64_t)&rodata) | (v1 << 6);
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

int32_t run_program(int8_t *a1, int32_t a2, int32_t *a3)
{
    struct frame_of_run_program frame;

    uint32_t i = 200;
    int32_t v1 = 0;
    int32_t result = 0;
    for (int32_t v2 = 1; v2 < a2; i--, v2 = v1 + 1) {
        int8_t v3 = a1[v1];
        int8_t v4 = a1[v2];
        if (v3 && result < 2)
            return -1;
        if (result == 16)
            return -2;
        uint32_t v5;
        switch (v3) {
        case 0:
            *(frame.local_40 + result) = v4;
            v1 += 2;
            result++;
            if (i < 2)
                return -4;
            continue;
        case 1:
            v5 = (&frame.local_48)[result] + (&frame.local_44)[result];
            break;
        case 2:
            v5 = (&frame.local_48)[result] - (&frame.local_44)[result];
            break;
        case 3:
            v5 = (&frame.local_48)[result] * (&frame.local_44)[result];
            break;
        case 4:
            *(frame.local_40 + result) = (&frame.local_44)[result];
            v1 += 2;
            result++;
            if (i < 2)
                return -4;
            continue;
        case 5: {
            uint32_t v6 = (&frame.local_48)[result];
            (&frame.local_48)[result] = (&frame.local_44)[result];
            (&frame.local_44)[result] = v6;
            v1 += 2;
            if (i < 2)
                return -4;
            continue;
        }
        case 6:
            v1 = !((&frame.local_44)[result] & 1) ? v1 + 2 : v4 & 0x1e;
            result--;
            if (i < 2)
                return -4;
            continue;
        case 7:
            (&frame.local_44)[result] >>= v4 & 7;
            v1 += 2;
            if (i < 2)
                return -4;
            continue;
        case 8:
            v1 += 2;
            result--;
            if (i < 2)
                return -4;
            continue;
        case 9:
            *a3 = (&frame.local_44)[result] ^ ((&frame.local_48)[result] << 8);
            return result;
        default:
            return -3;
        }
        (&frame.local_48)[result] = v5;
        v1 += 2;
        result--;
        if (i < 2)
            break;
    }
    return -4;
}

int32_t format_date(char *buffer, uint64_t size, uint32_t a3)
{
    int32_t v1 = a3 / 86400;
    int32_t v2 = *(rodata.table_315c + ((v1 + (a3 / 604800 - ((a3 / 604800) << 3))) & 0xffff));
    int32_t i = 0;
    uint32_t j = -1970;
    uint32_t k = 1970;
    bool v3;
    int32_t v4;
    for (;;) {
        v3 = j + k / 400 * 400 == 0;
        int32_t v5;
        if ((i + 1970) & 3) {
            if (v1 < 365) {
                v4 = i - k / 100 * 100 + 1970;
                break;
            }
            v5 = 0;
        } else if (i + (1970 - k / 100 * 100) == 0) {
            if (v1 < (v3 ? 366 : 365)) {
                v4 = i - k / 100 * 100 + 1970;
                break;
            }
            v5 = -v3;
        } else {
            if (v1 < 366) {
                v4 = 1;
                break;
            }
            v5 = -1;
        }
        v1 = v1 + v5 - 365;
        i++;
        j--;
        k++;
    }
    uint64_t i2 = 1;
    int32_t v6 = 31;
    int32_t v7 = 1;
    while (v6 <= v1) {
        v1 -= v6;
        v7 = i2 + 1;
        v6 = (i2 == 1 && !((i + 1970) & 3) && (v4 || v3)) + *(rodata.table_3178 + i2);
        i2++;
    }
    return snprintf(buffer, size, "%s %04d-%02d-%02d %02d:%02d:%02d", (uint8_t *)rodata.table_315c + v2, i + 1970, v7, v1 + 1, a3 % 86400 / 3600, a3 % 86400 / 60 - a3 % 86400 / 3600 * 60, a3 % 60);
}

int32_t map_add(char *text, int32_t a2)
{
    struct struct4 *node = func_18e8(text);
    struct struct4 *node2 = node->next;
    if (!node2) {
        struct struct4 *block = calloc(1, strlen(text) + 17);
        node->next = block;
        if (!block)
            return -1;
        strcpy(block->text_c, text);
        node2 = node->next;
    }
    int32_t result = node2->field_8 + a2;
    node2->field_8 = result;
    return result;
}

static struct struct4 *func_18e8(char *right)
{
    char *p = right + 1;
    uint32_t v1 = 5381;
    uint32_t v2 = 12;
    for (;;) {
        uint8_t v3 = p[-1];
        if (!v3)
            break;
        v1 = v1 * 33 + v3;
        p++;
        v2 = v1 % 13;
    }
    struct struct4 *node = (struct struct4 *)(data.table_5108[0].items_0 + v2);
    for (;;) {
        struct struct4 *node2 = node->next;
        if (!node2 || !strcmp((char *)node2 + 12, right))
            break;
        node = node2;
    }
    return node;
}

int32_t map_remove(char *text)
{
    struct struct4 *node = func_18e8(text);
    struct struct4 *memory = node->next;
    if (!memory)
        return -1;
    int32_t result = memory->field_8;
    node->next = memory->next;
    free(memory);
    return result;
}

int32_t channel_open(struct struct5 *a1, uint64_t size, struct struct6 **a3, uint64_t a4, uint64_t a5, uint64_t a6, uint64_t a7, uint64_t a8)
{
    if (size - 65 < 0xffffffffffffffc0UL)
        return -22;
    struct struct6 *p = a1->callback_0(24, size, a3, a4, a5, a6, a7, a8);
    int32_t result;
    if (!p) {
        result = -1;
    } else {
        void *p2 = (void *)((uint64_t (*)(uint64_t))a1->callback_0)(size);
        p->field_0 = p2;
        if (!p2) {
            result = -2;
        } else {
            uint64_t v1 = ((uint64_t (*)(uint64_t))a1->callback_0)(size << 1);
            p->field_8 = v1;
            if (v1) {
                memset(p->field_0, 42, size);
                p->field_10 = size;
                result = 0;
                *a3 = p;
                return result;
            }
            a1->callback_8(p->field_0);
            result = -3;
        }
        a1->callback_8(p);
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
    uint64_t size = match - text2;
    uint32_t v1;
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
            return snprintf((char *)(a1 + 3), 12, "%s", match + 1) > 11 ? (char *)"cut short" : NULL;
        if (bcmp(text2, "width", size))
            return "unknown option";
        v1 = 0;
    }
    errno = 0;
    int64_t v2 = strtol(match + 1, &local, 0);
    if (!errno) {
        char *p = local;
        if (p - 1 != match && !*p) {
            if (v2 < *(int64_t *)(&data_rel_ro_4dd8.field_4de0 + v1 * 3L) || v2 > *(data_rel_ro_4dd8.table_4de8 + v1 * 3L))
                return "out of range";
            a1[v1] = v2;
            return NULL;
        }
    }
    return "not a number";
}

int32_t evaluate_expression(char *text, uint32_t *a2)
{
    struct struct7 local;

    local.field_0 = text;
    local.field_8 = 0;
    uint32_t v1 = func_1cbc(&local);
    char *p = local.field_0;
    *a2 = v1;
    return !*p ? local.field_8 : 3;
}

static uint32_t func_1cbc(struct struct7 *a1)
{
    uint32_t result = func_1d28(a1);
    for (;;) {
        char *p = a1->field_0;
        char c = *p;
        if (c != '-' && c != '+')
            break;
        a1->field_0 = p + 1;
        char c2 = *p;
        uint32_t v1 = func_1d28(a1);
        result += c2 != '+' ? -v1 : v1;
    }
    return result;
}

static uint32_t func_1d28(struct struct7 *a1)
{
    uint32_t result = func_1db4(a1);
    for (;;) {
        char *p = a1->field_0;
        char c = *p;
        if (c != '/' && c != '*')
            break;
        a1->field_0 = p + 1;
        char c2 = *p;
        uint32_t v1 = func_1db4(a1);
        if (c2 == '/' && !v1)
            a1->field_8 = 2;
        else if (c2 == '*')
            result *= v1;
        else
            result = !v1 ? 0 : result / v1;
    }
    return result;
}

static uint32_t func_1db4(struct struct7 *a1)
{
    char *p = a1->field_0;
    char c = *p;
    char *p2 = p + 1;
    if (c == '(') {
        a1->field_0 = p2;
        uint32_t result = func_1cbc(a1);
        char *p3 = a1->field_0;
        if (*p3 == ')')
            a1->field_0 = p3 + 1;
        else
            a1->field_8 = 1;
        return result;
    }
    if (c == '-') {
        a1->field_0 = p2;
        return -func_1db4(a1);
    }
    if (c - 58 <= 0xfffffff5U) {
        a1->field_8 = 1;
        c = *p;
    }
    if ((uint32_t)(c - '0') >= 10)
        return 0;
    uint32_t result2 = 0;
    for (;;) {
        a1->field_0 = p2;
        result2 = p2[-1] + result2 * 10 - 48;
        char *p4 = p2 + 1;
        if ((uint32_t)(*p2 - '0') >= 10)
            break;
        p2 = p4;
    }
    return result2;
}

uint32_t buffer_insert(struct struct8 *a1, uint8_t *a2, char *text)
{
    uint64_t length = strlen(text);
    uint8_t *p = a1->field_8;
    if (p < a2 || func_1f2c(a1, length + (uint64_t)p + 1))
        return -1;
    uint8_t *source = (uint8_t *)((uint64_t)a1->field_0 + (uint64_t)a2);
    memmove(source + length, source, a1->field_8 - a2);
    memcpy((void *)((uint64_t)a1->field_0 + (uint64_t)a2), text, length);
    uint8_t *p2 = a1->field_0;
    uint8_t *p3 = a1->field_8 + length;
    a1->field_8 = p3;
    *(uint8_t *)((uint64_t)p2 + (uint64_t)p3) = 0;
    return 0;
}

static int32_t func_1f2c(struct struct8 *a1, uint64_t a2)
{
    uint64_t v1 = a1->field_10;
    if (v1 < a2) {
        uint64_t size = !v1 ? 8 : v1;
        while (size < a2)
            size <<= 1;
        uint8_t *block = realloc(a1->field_0, size);
        if (!block)
            return -1;
        a1->field_10 = size;
        a1->field_0 = block;
    }
    return 0;
}

void buffer_release(struct struct9 *a1)
{
    free(a1->field_0);
    a1->field_0 = NULL;
    a1->field_8 = 0;
    a1->field_10 = 0;
}

int32_t heap_pop(struct struct10 *a1, int32_t *a2)
{
    uint64_t v1 = a1->field_0;
    if (v1) {
        int32_t v2 = a1->items_8[0];
        uint64_t v3 = v1 - 1;
        a1->field_0 = v3;
        *a2 = v2;
        int32_t v4 = *(a1->items_8 + v3);
        uint64_t v5 = 0;
        uint64_t v6 = 1;
        uint64_t v7 = 0;
        while (v6 < v3) {
            if (v7 + 2 < v3)
                v6 = a1->items_10[v7] < *(a1->items_8 + v6) ? v7 + 2 : v6;
            int32_t v8 = *(a1->items_8 + v6);
            if (v4 <= v8)
                break;
            *(a1->items_8 + v5) = v8;
            v7 = v6 << 1;
            v5 = v6;
            v6 = v7 | 1;
        }
        *(a1->items_8 + v5) = v4;
    }
    return v1 != 0;
}

struct struct11 *merge_lists(struct struct11 *node, struct struct11 *node2)
{
    struct struct11 *local;

    local = NULL;
    bool v1 = node != NULL;
    struct struct11 **p;
    if (!node) {
        p = &local;
    } else {
        p = &local;
        while (node2) {
            struct struct11 *node3;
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
    return local;
}

int32_t *matrix_multiply(int32_t *a1, int32_t *a2, int32_t *a3, int32_t a4, uint64_t a5, uint64_t a6)
{
    uint64_t v1 = 0;
    int32_t *p = a2 + 1;
    for (int64_t i = 0; i < a4; i++) {
        int64_t j = 0;
        int32_t *p2 = a3;
        int32_t v2;
        for (;;) {
            v2 = a5;
            if (j >= (int32_t)a6)
                break;
            int32_t *p3 = a1 + (j + i * (int32_t)a6);
            int32_t v3 = *p3;
            if (v2 > 0) {
                uint64_t v4 = -((a6 >> 31) & 1);
                int32_t v5;
                if (v2 == 1) {
                    v5 = 0;
                } else {
                    v5 = v2 & ~1;
                    int32_t *p4 = p;
                    int32_t *p5 = p2;
                    uint64_t v6 = (uint32_t)v5;
                    int32_t v7 = 0;
                    do {
                        v6 -= 2;
                        v3 += *p5 * p4[-1];
                        v7 += p5[(int32_t)a6] * *p4;
                        p4 += 2;
                        p5 = (int32_t *)((uint8_t *)p5 + ((v4 & 0xfffffff800000000UL) | (rotate_left64(a6, 3) & 0x7fffffff8L)));
                    } while (v6);
                    v3 += v7;
                    if (v5 == v2) {
                        *p3 = v3;
                        j++;
                        p2++;
                        continue;
                    }
                }
                uint64_t v8 = (v4 & 0xfffffffc00000000UL) | (rotate_left64(a6, 2) & 0x3fffffffcL);
                uint64_t v9 = v8 * (uint32_t)v5;
                int32_t *p6 = a2 + (v1 + (uint32_t)v5);
                uint64_t k = (uint64_t)(uint32_t)v2 - (uint32_t)v5;
                do {
                    v3 += *(int32_t *)((uint8_t *)p2 + v9) * *p6;
                    p6++;
                    v9 += v8;
                } while (--k);
            }
            *p3 = v3;
            j++;
            p2++;
        }
        v1 += v2;
        p = (int32_t *)((uint8_t *)p + ((-((a5 >> 31) & 1) & 0xfffffffc00000000UL) | (rotate_left64(a5, 2) & 0x3fffffffcL)));
    }
    return a1;
}

int32_t format_text(char *text, uint64_t a2, char *text2, ...)
{
    struct frame_of_format_text frame;
    va_list unnamed;
    va_start(unnamed, text2);

    uint64_t v1 = va_arg(unnamed, uint64_t);
    uint64_t v2 = va_arg(unnamed, uint64_t);
    uint64_t v3 = va_arg(unnamed, uint64_t);
    uint64_t v4 = va_arg(unnamed, uint64_t);
    uint64_t v5 = va_arg(unnamed, uint64_t);
    long double x = va_arg(unnamed, long double);
    long double x2 = va_arg(unnamed, long double);
    long double x3 = va_arg(unnamed, long double);
    long double x4 = va_arg(unnamed, long double);
    long double x5 = va_arg(unnamed, long double);
    long double x6 = va_arg(unnamed, long double);
    long double x7 = va_arg(unnamed, long double);
    long double x8 = va_arg(unnamed, long double);
    copy_arguments64(&unnamed, frame.argument_0, 128);
    frame.local_50.field_0 = text;
    frame.local_50.field_8 = text + (a2 - 1);
    frame.local_60 = frame.local_a0;
    *(uint64_t *)&frame.local_58 = 0xffffff80ffffffd8UL;
    *(uint64_t *)(frame.local_a0 + 8) = v1;
    *(uint64_t *)(frame.local_a0 + 16) = v2;
    *(uint64_t *)(frame.local_a0 + 24) = v3;
    *(uint64_t *)(frame.local_a0 + 32) = v4;
    *(uint64_t *)(frame.local_a0 + 40) = v5;
    frame.local_120 = bits_of_float128(x);
    frame.local_118 = bits_of_float128(x) >> 64;
    frame.local_110 = bits_of_float128(x2);
    frame.local_108 = bits_of_float128(x2) >> 64;
    frame.local_100 = bits_of_float128(x3);
    frame.local_f8 = bits_of_float128(x3) >> 64;
    frame.local_f0 = bits_of_float128(x4);
    frame.local_e8 = bits_of_float128(x4) >> 64;
    frame.local_e0 = bits_of_float128(x5);
    frame.local_d8 = bits_of_float128(x5) >> 64;
    frame.local_d0 = bits_of_float128(x6);
    frame.local_c8 = bits_of_float128(x6) >> 64;
    frame.local_c0 = bits_of_float128(x7);
    frame.local_b8 = bits_of_float128(x7) >> 64;
    frame.local_b0 = bits_of_float128(x8);
    frame.local_a8 = bits_of_float128(x8) >> 64;
    frame.local_70 = frame.argument_0;
    frame.local_68 = (uint8_t ***)&frame.local_70;
    for (;; text2++) {
        char c = *text2;
        if (c == '%') {
            text2++;
            c = *text2;
            int32_t v6;
            if ((uint32_t)(c - '0') >= 10) {
                if (c > 'r') {
                    v6 = 0;
                    goto label_1;
                }
                v6 = 0;
            } else {
                v6 = 0;
                char c2;
                for (;;) {
                    text2++;
                    c2 = *text2;
                    v6 = c + v6 * 10 - 48;
                    if ((uint32_t)(c2 - '0') >= 10)
                        break;
                    c = c2;
                }
                if (c2 >= 's') {
                    c = c2;
                    goto label_1;
                }
                c = c2;
            }
            if (c != 'd') {
                if (!c)
                    break;
                goto label_2;
            }
            int32_t v7 = frame.local_58;
            char **p;
            int32_t v8;
            if (v7 >= 0) {
                p = frame.local_70;
                frame.local_70 = p + 1;
                v8 = *(int32_t *)p;
            } else {
                frame.local_58 = v7 + 8;
                if (v7 > 0xfffffff8U) {
                    p = frame.local_70;
                    frame.local_70 = p + 1;
                    v8 = *(int32_t *)p;
                } else {
                    v8 = *(int32_t *)((uint8_t *)frame.local_68 + v7);
                }
            }
            if (v8 < 0) {
                char *p2 = frame.local_50.field_0;
                if (frame.local_50.field_8 > p2) {
                    *p2 = '-';
                    frame.local_50.field_0 = p2 + 1;
                }
            }
            func_247c(&frame.local_50, v8 < 0 ? -v8 : v8, 10, v6);
            continue;
        label_1:
            if (c == 's') {
                int32_t v9 = frame.local_58;
                char **p3;
                if (v9 < 0) {
                    frame.local_58 = v9 + 8;
                    if (v9 <= 0xfffffff8U) {
                        p3 = (char **)((uint8_t *)frame.local_68 + v9);
                        goto label_4;
                    }
                }
                p3 = frame.local_70;
                frame.local_70 = p3 + 1;
            label_4:;
                char *p4 = frame.local_50.field_0;
                char *p5 = *p3 + 1;
                for (;;) {
                    char c3 = p5[-1];
                    if (!c3)
                        break;
                    if (p4 < frame.local_50.field_8) {
                        *p4 = c3;
                        p4++;
                    }
                    p5++;
                }
                frame.local_50.field_0 = p4;
                continue;
            }
            if (c == 'x') {
                int32_t v10 = frame.local_58;
                char **p6;
                if (v10 < 0) {
                    frame.local_58 = v10 + 8;
                    if (v10 <= 0xfffffff8U) {
                        p6 = (char **)((uint8_t *)frame.local_68 + v10);
                        goto label_3;
                    }
                }
                p6 = frame.local_70;
                frame.local_70 = p6 + 1;
            label_3:
                func_247c(&frame.local_50, *(int32_t *)p6, 16, v6);
                continue;
            }
        } else if (!c) {
            break;
        }
    label_2:;
        char *p7 = frame.local_50.field_0;
        if (frame.local_50.field_8 > p7) {
            *p7 = c;
            frame.local_50.field_0 = p7 + 1;
        }
    }
    char *p8 = frame.local_50.field_0;
    *p8 = 0;
    return (uint64_t)p8 - (uint64_t)text;
}

static void func_247c(struct struct12 *a1, uint32_t a2, uint32_t a3, int32_t a4)
{
    struct frame_of_func_247c frame;

    uint64_t i = 0;
    for (;;) {
        uint32_t v1 = !a3 ? 0 : a2 / a3;
        *(frame.local_c + i) = "0123456789abcdef\000\000\000\000\000\000"[a2 - v1 * a3];
        if (a2 < a3)
            break;
        i++;
        a2 = v1;
    }
    for (; a4 > (int32_t)(i + 1); a4--) {
        char *p = a1->field_0;
        if (a1->field_8 > p) {
            a1->field_0 = p + 1;
            *p = '0';
        }
    }
    int64_t j = 0;
    for (;;) {
        char *p2 = a1->field_0;
        if (a1->field_8 > p2) {
            char c = (&frame.local_d)[(int32_t)(i + 1) + j];
            a1->field_0 = p2 + 1;
            *p2 = c;
        }
        if (!(uint32_t)(i + j))
            break;
        j--;
    }
}

int32_t parse_header(struct struct14 *a1, struct struct13 *a2, uint64_t a3)
{
    if (a3 < 8)
        return -1;
    uint8_t v1 = a2->field_0;
    uint16_t v2 = (a1->field_0 & 0xfff8) | (v1 >> 5);
    a1->field_0 = v2;
    if (v1 < 32)
        return -2;
    uint16_t v3 = (v2 & 0xfff7) | (((a2->field_0 >> 4) << 3) & 8);
    a1->field_0 = v3;
    a1->field_0 = (a2->field_0 << 12) | (a2->field_1 << 4) | (v3 & 0xf);
    uint64_t v4 = (uint64_t)a2->field_2 << 48;
    a1->field_2 = __builtin_bswap64(v4);
    a1->field_4 = __builtin_bswap32(a2->field_4);
    if (__builtin_bswap64(v4) > a3 - 8)
        return -3;
    a1->field_8 = a2->bytes_8;
    return __builtin_bswap64(v4) + 8;
}

int32_t clip_rect(struct struct16 *a1, struct struct15 *a2)
{
    int16_t v1 = a2->field_0;
    int16_t v2 = a1->field_0;
    int16_t v3 = a2->field_2;
    int16_t v4 = a1->field_2;
    uint16_t v5 = a1->field_6;
    uint16_t v6 = a2->field_6;
    int32_t v7 = v1 < v2 ? v2 : v1;
    int16_t v8 = v7;
    int32_t v9 = a1->field_4 + v2;
    int32_t v10 = a2->field_4 + v1;
    int32_t v11 = v10 < v9 ? v10 : v9;
    if (v11 > v8) {
        int32_t v12 = v3 < v4 ? v4 : v3;
        int16_t v13 = v12;
        int32_t v14 = v5 + v4;
        int32_t v15 = v6 + v3;
        int32_t v16 = v15 < v14 ? v15 : v14;
        if (v16 > v13) {
            a1->field_0 = v8;
            a1->field_2 = v13;
            int32_t v17 = v11 - v7;
            a1->field_4 = v17;
            int32_t v18 = v16 - v12;
            a1->field_6 = v18;
            return (v18 & 0xffff) * (v17 & 0xffff);
        }
    }
    return 0;
}

double add_sample(struct struct17 *a1, double a2)
{
    float x = float32_from_bits(bits_of_float64(a2));
    if (__builtin_isnan(x))
        return a2;
    int32_t v1 = a1->field_0;
    a1->field_0 = v1 + 1;
    if (!v1) {
        a1->field_1c = x;
        a1->field_18 = x;
    } else if (x < a1->field_18) {
        a1->field_18 = x;
    }
    if (a1->field_1c < x)
        a1->field_1c = x;
    double x2 = a1->field_8;
    double x3 = a1->field_10;
    double x4 = x - x2;
    double x5 = x2 + x4 / (uint32_t)(v1 + 1);
    a1->field_8 = x5;
    double result = __builtin_fma(x4, x - x5, x3);
    a1->field_10 = result;
    return result;
}

double deviation(struct struct18 *a1)
{
    uint32_t v1 = a1->field_0;
    if (v1 < 2)
        return 0.0;
    double x = a1->field_10 / (v1 - 1);
    double result = __builtin_sqrt(x);
    if (__builtin_isnan(result))
        return sqrt(x);
    return result;
}

char *largest_shape(uint32_t *a1, int32_t a2, double *a3)
{
    *a3 = 0.0;
    if (a2 <= 0)
        return "none";
    char *p = "none";
    uint64_t i = (uint32_t)a2;
    double x = 0.0;
    for (;;) {
        uint32_t v1 = *a1;
        if (v1 <= 2) {
            double x2 = (*(data_rel_ro_4dd8.table_4e28 + v1 * 2L))(a1);
            *a3 += x2;
            if (x2 != x && x <= x2) {
                p = *(char **)(&data_rel_ro_4dd8.field_4e20 + (int32_t)*a1 * 2L);
                x = x2;
            }
        }
        i--;
        if (!i)
            break;
        a1 += 4;
    }
    return p;
}

static double func_27cc(struct struct19 *a1)
{
    double x = a1->field_8;
    return x * (x * 3.141592653589793);
}

static double func_27e4(struct struct20 *a1)
{
    return (double)a1->field_8 * a1->field_c;
}

static double func_27f8(struct struct21 *a1)
{
    double x = (double)a1->field_8;
    return x * 0.4330127018922193 * x;
}

int32_t rank_of(int32_t *items, uint64_t count, struct struct22 *a3)
{
    qsort(items, count, 12, (int (*)(const void *, const void *))func_28e4);
    if (!count)
        return 0;
    int32_t v1 = a3->field_0;
    uint64_t v2 = 0;
    uint64_t v3;
    for (;;) {
        v3 = (count + v2) >> 1;
        int32_t *p = items + v3 * 3;
        int32_t v4 = *p;
        if (v1 == v4) {
            int32_t order = strcmp((char *)a3 + 4, (const char *)(p + 1));
            if (order < 0) {
                count = v3;
                if (count <= v2)
                    return 0;
                continue;
            }
            if (!order)
                break;
        } else if (v4 < v1) {
            count = v3;
            if (count <= v2)
                return 0;
            continue;
        }
        v2 = v3 + 1;
        if (count <= v2)
            return 0;
    }
    return v3 + 1;
}

static int32_t func_28e4(struct struct24 *a1, struct struct23 *a2)
{
    int32_t v1 = a1->field_0;
    int32_t v2 = a2->field_0;
    if (v1 != v2)
        return v1 <= v2 ? 1 : -1;
    return strcmp((char *)a1 + 4, (char *)a2 + 4);
}

int32_t utf8_decode(int8_t *a1, uint64_t a2, uint32_t *a3)
{
    if (!a2)
        return 0;
    int8_t v1 = *a1;
    if (v1 >= 0) {
        *a3 = v1 & 0xff;
        return 1;
    }
    int32_t result;
    uint32_t v2;
    bool v3;
    bool v4;
    uint32_t v5;
    if ((v1 & 0xe0) == 192) {
        if (a2 <= 1)
            return -2;
        result = 2;
        v2 = 128;
        v3 = 0;
        v4 = 1;
        v5 = 31;
    } else if ((v1 & 0xf0) == 224) {
        if (a2 < 3)
            return -2;
        result = 3;
        v2 = 2048;
        v3 = 1;
        v4 = 0;
        v5 = 15;
    } else {
        if ((v1 & 0xf8) != 240)
            return -1;
        if (a2 < 4)
            return -2;
        result = 4;
        v2 = 0x10000;
        v3 = 0;
        v4 = 0;
        v5 = 7;
    }
    uint8_t v6 = a1[1];
    if ((v6 & 0xc0) != 128)
        return -1;
    uint32_t v7 = v5 & (v1 & 0xff);
    uint32_t v8 = (v6 & 0x3f) | ((v7 << 6) & 0x7c0);
    if (!(v4 & 1)) {
        uint8_t v9 = a1[2];
        if ((v9 & 0xc0) != 128)
            return -1;
        v7 = (v9 & 0x3f) | (v8 << 6);
        if (v3 & 1) {
            uint32_t v10 = v8;
            v8 = v7;
            v7 = v10;
        } else {
            uint8_t v11 = a1[3];
            if ((v11 & 0xc0) != 128)
                return -1;
            v8 = (v11 & 0x3f) | (v7 << 6);
        }
    }
    if (v8 < v2 || v8 >> 16 > 16 || (v7 & 0x1ffe0) == 864)
        return -3;
    *a3 = v8;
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
            if (c == '?' || c == v1) {
                a2++;
                continue;
            }
            if (!p)
                return 0;
            text = p;
            a2 = p2 + 1;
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
        return a1;
    uint64_t i = 0;
    char **p = (char **)&data_rel_ro_4dd8.field_4e50;
    int32_t result;
    do {
        char *p2 = *p;
        result = printf("%s %d\n", p2, func_2b3c(i));
        p += 3;
    } while (++i != (uint32_t)(a1 + 1));
    return result;
}

static int32_t func_2b3c(int32_t a1)
{
    int32_t v1 = thread_data;
    int32_t *p = *(int32_t **)(&data_rel_ro_4dd8.field_4e58 + a1 * 3L);
    int32_t *p2 = *(data_rel_ro_4dd8.table_4e60 + a1 * 3L);
    thread_data = v1 + 1;
    bool v2 = p + 1 == p2;
    int32_t *p3 = p + 2;
    int32_t result = *p + v1;
    for (;;) {
        switch (v2) {
        case 0:
            v2 = p3 == p2;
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
    _Alignas(64) int32_t buffer[8];

    void *volatile kept_for_longjmp = &buffer;
    buffer[0] = a1;
    *(uint64_t *)(buffer + 1) = 0x300000002UL;
    int32_t v1 = _setjmp((struct __jmp_buf_tag *)data.table_5170);
    if (!v1)
        func_2c48(buffer, 3);
    int32_t v2 = func_2c48(buffer, 2);
    int32_t v3 = func_2cf4(a1 + 9);
    int32_t result = printf("%d %d\n", v2, v3);
    return result;
}

static int32_t func_2c48(int32_t *a1, uint32_t a2)
{
    int32_t value = ((uint64_t)a1 & 0x3f) == 0;
    if ((int32_t)a2 <= 0)
        return value;
    uint32_t v1;
    if (a2 < 8) {
        v1 = 0;
    } else {
        v1 = a2 & ~7;
        uint64_t *p = (uint64_t *)(a1 + 4);
        uint64_t v2 = v1;
        uint64_t v3 = ((uint64_t)a1 & 0x3f) == 0;
        uint64_t v4 = 0;
        uint64_t v5 = 0;
        uint64_t v6 = 0;
        int32_t v11;
        int32_t v12;
        int32_t v13;
        int32_t v14;
        int32_t v15;
        int32_t v16;
        int32_t v17;
        int32_t v18;
        do {
            uint64_t v7 = p[-2];
            uint64_t v8 = p[-1];
            uint64_t v9 = *p;
            uint64_t v10 = p[1];
            v2 -= 8;
            v11 = (v8 >> 32) + (v4 >> 32);
            v12 = (v10 >> 32) + (v6 >> 32);
            v13 = v8 + v4;
            v14 = v10 + v6;
            v15 = (v7 >> 32) + (v3 >> 32);
            v16 = (v9 >> 32) + (v5 >> 32);
            v17 = v7 + v3;
            v18 = v9 + v5;
            v4 = ((uint64_t)v11 << 32) | (uint32_t)v13;
            p += 4;
            v6 = ((uint64_t)v12 << 32) | (uint32_t)v14;
            v3 = ((uint64_t)v15 << 32) | (uint32_t)v17;
            v5 = ((uint64_t)v16 << 32) | (uint32_t)v18;
        } while (v2);
        value = v18 + v17 + (v16 + v15) + (v14 + v13 + (v12 + v11));
        if (v1 == a2)
            goto label_1;
    }
    uint64_t i = (uint64_t)a2 - v1;
    int32_t *p2 = a1 + v1;
    do {
        value += *p2;
        p2++;
    } while (--i);
label_1:
    if (a2 == 3)
        longjmp((struct __jmp_buf_tag *)data.table_5170, value);
    return value;
}

static int32_t func_2cf4(int32_t a1)
{
    int32_t *p = __builtin_alloca(((((uint64_t)(uint32_t)a1 << 2) + 15) & 0x7fffffff0L) + 512);
    if (a1 > 0) {
        uint64_t i;
        if ((uint32_t)a1 < 8) {
            i = 0;
        } else {
            i = (uint32_t)(a1 & ~7);
            uint64_t *p2 = (uint64_t *)(p + 68);
            uint64_t v1 = i;
            uint64_t v2 = 0x100000000UL;
            uint64_t v3 = 0x300000002UL;
            do {
                int32_t v4 = v2 >> 32;
                int32_t v5 = v2;
                p2[-2] = ((uint64_t)(v4 * v4) << 32) | (uint32_t)(v5 * v5);
                int32_t v6 = v3 >> 32;
                int32_t v7 = v3;
                p2[-1] = ((uint64_t)(v6 * v6) << 32) | (uint32_t)(v7 * v7);
                int32_t v8 = v4 + 4;
                *p2 = ((uint64_t)(v8 * v8) << 32) | (uint32_t)((v5 + 4) * (v5 + 4));
                int32_t v9 = v6 + 4;
                p2[1] = ((uint64_t)(v9 * v9) << 32) | (uint32_t)((v7 + 4) * (v7 + 4));
                v1 -= 8;
                v2 = ((uint64_t)(v4 + 8) << 32) | (uint32_t)(v5 + 8);
                p2 += 4;
                v3 = ((uint64_t)(v6 + 8) << 32) | (uint32_t)(v7 + 8);
            } while (v1);
            if ((a1 & ~7) == a1)
                return p[a1 / 2 + 64L] + p[a1 - 1 + 64L];
        }
        do {
            p[i + 64] = i * i;
        } while (++i != (uint32_t)a1);
    }
    return p[a1 / 2 + 64L] + p[a1 - 1 + 64L];
}

int32_t program_22(uint32_t a1, uint64_t a2, uint64_t a3, uint64_t a4, uint64_t a5, uint64_t a6, uint64_t a7, uint64_t a8)
{
    printf("%g\n", func_2e1c("iiiiiiid" + 6, (uint64_t)a1, a3, a4, a5, a6, a7, a8, 2.5));
    return printf("%g\n", func_2e1c("iiiiiiid", (uint64_t)a1, 2UL, 3UL, 4UL, 5UL, 6UL, 7UL, 0.5));
}

static double func_2e1c(char *text, ...)
{
    struct frame_of_func_2e1c frame;
    va_list unnamed;
    va_start(unnamed, text);

    uint64_t v1 = va_arg(unnamed, uint64_t);
    uint64_t v2 = va_arg(unnamed, uint64_t);
    uint64_t v3 = va_arg(unnamed, uint64_t);
    uint64_t v4 = va_arg(unnamed, uint64_t);
    uint64_t v5 = va_arg(unnamed, uint64_t);
    uint64_t v6 = va_arg(unnamed, uint64_t);
    uint64_t v7 = va_arg(unnamed, uint64_t);
    long double x = va_arg(unnamed, long double);
    long double x2 = va_arg(unnamed, long double);
    long double x3 = va_arg(unnamed, long double);
    long double x4 = va_arg(unnamed, long double);
    long double x5 = va_arg(unnamed, long double);
    long double x6 = va_arg(unnamed, long double);
    long double x7 = va_arg(unnamed, long double);
    long double x8 = va_arg(unnamed, long double);
    *(uint64_t *)(frame.local_a0 + 24) = v3;
    *(uint64_t *)(frame.local_a0 + 32) = v4;
    *(uint64_t *)(frame.local_a0 + 8) = v1;
    *(uint64_t *)(frame.local_a0 + 16) = v2;
    frame.local_40 = (double *)&frame.argument_0;
    frame.local_38 = &frame.local_60;
    frame.local_30 = frame.local_a0;
    frame.local_28 = 0xffffff80ffffffc8UL;
    frame.local_120 = bits_of_float128(x);
    frame.local_118 = bits_of_float128(x) >> 64;
    frame.local_110 = bits_of_float128(x2);
    frame.local_108 = bits_of_float128(x2) >> 64;
    double *p = frame.local_40;
    struct struct25 *p2 = frame.local_38;
    void *p3 = frame.local_30;
    uint64_t v8 = frame.local_28;
    *(uint64_t *)(frame.local_a0 + 40) = v5;
    *(uint64_t *)(frame.local_a0 + 48) = v6;
    *(uint64_t *)(frame.local_a0 + 56) = v7;
    frame.local_100 = bits_of_float128(x3);
    frame.local_f8 = bits_of_float128(x3) >> 64;
    frame.local_f0 = bits_of_float128(x4);
    frame.local_e8 = bits_of_float128(x4) >> 64;
    frame.local_e0 = bits_of_float128(x5);
    frame.local_d8 = bits_of_float128(x5) >> 64;
    frame.local_d0 = bits_of_float128(x6);
    frame.local_c8 = bits_of_float128(x6) >> 64;
    frame.local_c0 = bits_of_float128(x7);
    frame.local_b8 = bits_of_float128(x7) >> 64;
    frame.local_b0 = bits_of_float128(x8);
    frame.local_a8 = bits_of_float128(x8) >> 64;
    frame.local_60.field_0 = p;
    frame.local_60.field_8 = (double *)p2;
    frame.local_60.field_10 = p3;
    *(uint64_t *)&frame.local_60.field_18 = v8;
    return func_2e90(text, &frame.local_60);
}

static double func_2e90(char *text, struct struct25 *a2)
{
    double result = 0.0;
    double x;
    for (;; text++, result = __builtin_fma(result, 2.0, x)) {
        char c = *text;
        if (c == 'i') {
            int32_t v1 = a2->field_18;
            double *p;
            if (v1 < 0) {
                a2->field_18 = v1 + 8;
                if (v1 <= 0xfffffff8U) {
                    p = (double *)((uint8_t *)a2->field_8 + v1);
                    x = (double)*(int32_t *)p;
                    continue;
                }
            }
            p = a2->field_0;
            a2->field_0 = p + 1;
            x = (double)*(int32_t *)p;
        } else {
            if (!c)
                break;
            int32_t v2 = a2->field_1c;
            double *p2;
            if (v2 < 0) {
                a2->field_1c = v2 + 16;
                if (v2 <= 0xfffffff0U) {
                    p2 = (double *)((uint8_t *)a2->field_10 + v2);
                    x = *p2;
                    continue;
                }
            }
            p2 = a2->field_0;
            a2->field_0 = p2 + 1;
            x = *p2;
        }
    }
    return result;
}

int32_t program_23(int32_t a1, struct struct26 *a2)
{
    char *text;
    if (a1 < 6)
        text = "  99999999999999999999999";
    else
        text = a2->field_8;
    errno = 0;
    int64_t v1 = strtol(text, NULL, 10);
    const unsigned short **character_classes = __ctype_b_loc();
    if (((*character_classes)[text[a1]] >> 13) & 1)
        puts("space");
    return printf("%d %d %s\n", v1 > 0, errno == 34, text);
}

int32_t program_24(int32_t a1)
{
    struct frame_of_program_24 frame;

    frame.local_60.field_28 = a1;
    __builtin_memcpy(frame.local_30, "a short label", 14);
    func_302c(frame.local_30, &frame.local_60);
    func_3044(&frame.local_60);
    return func_302c(frame.local_30 + a1, &frame.local_60);
}

static int32_t func_302c(char *text, struct struct27 *a2)
{
    return printf("%s %ld\n", text, a2->field_28);
}

static void func_3044(struct struct27 *a1)
{
    a1->field_10 = 0;
    a1->field_18 = 0;
    a1->field_20 = 0;
    a1->field_28 = 0;
    a1->field_0 = 0;
    a1->field_8 = 0;
}

char *shift(char *text, int32_t a2)
{
    __builtin_memmove(text + a2, text, 32);
    return text;
}

int32_t program_25(void)
{
    _Alignas(16) char buffer[64];

    __builtin_memcpy(buffer, "the quick brown fox jumps over a lazy dog\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000", 64);
    shift(buffer, 3);
    return puts(buffer);
}

int32_t program_26(int32_t a1)
{
    func_30d8(a1 + 0.5);
    return func_30d8(strtod("nan", NULL));
}

static int32_t func_30d8(double a1)
{
    if (a1 == 1.5)
        puts("same");
    return putc(46, stdout);
}
