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
    uint8_t *field_0;
    uint8_t *field_8;
};

struct frame_of_format_text {
    struct struct12 local_100;
    uint32_t local_f0;
    uint8_t **local_e8;
    uint8_t **local_e0;
    uint8_t padding_40[8];
    uint8_t *local_d0[26];
    uint8_t *argument_0[128];
} __attribute__((aligned(16)));

struct struct29 {
    uint32_t field_0;
    uint32_t field_4;
    double *field_8;
    int32_t *field_10;
};

struct frame_of_func_2f10 {
    struct struct29 local_e0;
    uint8_t padding_24[8];
    uint8_t local_c0[192];
    uint8_t argument_0[16];
} __attribute__((aligned(16)));

struct frame_of_func_2340 {
    uint8_t padding_0[122];
    uint8_t local_26;
    uint8_t local_25;
    uint8_t local_24[12];
} __attribute__((aligned(16)));

struct frame_of_program_21 {
    uint8_t padding_0[64];
    int32_t local_80[24];
} __attribute__((aligned(64)));

struct struct31 {
    uint64_t field_0;
    uint64_t field_8;
    uint64_t field_10;
    uint64_t field_18;
    uint64_t field_20;
    int64_t field_28;
};

struct frame_of_program_24 {
    uint8_t padding_0[16];
    char local_60[16];
    struct struct31 local_50;
    uint8_t padding_80[16];
} __attribute__((aligned(16)));

struct frame_of_program_25 {
    uint8_t padding_0[16];
    char local_50[64];
} __attribute__((aligned(16)));

struct frame_of_run_program {
    uint8_t padding_0[56];
    int32_t local_58;
    uint8_t local_54[4];
    uint32_t local_50[16];
} __attribute__((aligned(16)));

struct struct32 {
    struct struct4 *items_0[1];
    int32_t field_8;
};

struct layout_of_data {
    uint8_t table_60f0[8];
    uint8_t table_60f8[8];
    struct struct32 table_6100[7];
    uint8_t table_6170[200];
} __attribute__((aligned(16)));

struct layout_of_data_rel_ro_5df0 {
    void *field_5df0;
    int64_t field_5df8;
    int64_t table_5e00[8];
    char *field_5e40;
    double (*table_5e48[5])(void *, double);
    char *field_5e70;
    int32_t *field_5e78;
    int32_t *table_5e80[6];
} __attribute__((aligned(16)));

struct layout_of_rodata {
    uint8_t table_4000[108];
    int32_t table_406c[7];
    uint8_t table_4088[244];
    uint8_t table_417c[277];
} __attribute__((aligned(16)));

struct results_u64_u64 {
    uint64_t part0;
    uint64_t part1;
};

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
    void *(*callback_0)(uint64_t, uint64_t, void *, uint64_t, uint64_t, uint64_t);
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
    uint8_t padding_0[4];
    int32_t items_4[1];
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
    int32_t field_0;
    int32_t field_4;
};

struct struct16 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct17 {
    uint32_t field_0;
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

struct struct25 {
    uint64_t field_0;
    uint64_t field_8;
    uint64_t field_10;
    uint64_t field_18;
};

struct struct26 {
    uint64_t field_0;
    uint64_t field_8;
    uint64_t field_10;
    uint64_t field_18;
    uint64_t field_20;
    uint64_t field_28;
    uint64_t field_30;
    uint64_t field_38;
    uint64_t field_40;
    uint64_t field_48;
    uint64_t field_50;
    uint64_t field_58;
    uint64_t field_60;
    uint64_t field_68;
    uint64_t field_70;
    uint64_t field_78;
};

struct struct27 {
    uint8_t padding_0[256];
    uint64_t field_100;
    uint64_t field_108;
    uint64_t field_110;
    uint64_t field_118;
    uint64_t field_120;
    uint64_t field_128;
    uint64_t field_130;
    uint64_t field_138;
};

struct struct28 {
    uint8_t padding_0[256];
    uint64_t field_100;
    uint64_t field_108;
    uint64_t field_110;
    uint64_t field_118;
};

struct struct30 {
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
static struct struct1 *func_12c0(struct struct1 *, uint32_t);
void avl_walk(struct struct3 *, uint32_t, void (*)(uint64_t, uint64_t));
uint64_t base64_encode(uint8_t *, uint8_t *, uint64_t);
int32_t base64_decode(uint8_t *, char *);
int32_t run_program(char *, int32_t, int32_t *);
int32_t format_date(char *, uint64_t, uint32_t);
int32_t map_add(char *, int32_t);
static struct struct4 *func_1870(char *);
int32_t map_remove(char *);
int32_t channel_open(struct struct5 *, uint64_t, struct struct6 **, uint64_t, uint64_t, uint64_t);
char *apply_line(int32_t *, char *);
int32_t evaluate_expression(char *, int32_t *);
static int32_t func_1bd0(struct struct7 *);
static uint32_t func_1c30(struct struct7 *);
static int32_t func_1cb0(struct struct7 *);
uint32_t buffer_insert(struct struct8 *, uint8_t *, char *);
static int32_t func_1de0(struct struct8 *, uint64_t);
void buffer_release(struct struct9 *);
uint64_t heap_pop(struct struct10 *, int32_t *);
struct struct11 *merge_lists(struct struct11 *, struct struct11 *);
struct results_u64_u64 matrix_multiply(int32_t *, int32_t *, int32_t *, int32_t, int32_t, int32_t);
int32_t format_text(uint8_t *, uint64_t, uint8_t *, ...);
static void func_2340(struct struct12 *, uint32_t, uint32_t, int32_t);
int32_t parse_header(struct struct14 *, struct struct13 *, uint64_t);
int32_t clip_rect(struct struct16 *, struct struct15 *, double, double, double, float);
double add_sample(struct struct17 *, double);
double deviation(struct struct18 *);
char *largest_shape(uint32_t *, int32_t, double *);
static double func_26f0(struct struct19 *);
static double func_2710(struct struct20 *);
static double func_2730(struct struct21 *);
int32_t rank_of(int32_t *, uint64_t, struct struct22 *);
static int32_t func_2810(struct struct24 *, struct struct23 *);
uint32_t utf8_decode(char *, uint64_t, uint32_t *);
int32_t wildcard_match(char *, uint8_t *);
void program_20(int32_t);
static int32_t func_2a70(int32_t);
int32_t program_21(int32_t);
static int32_t func_2b70(int32_t *, uint32_t);
static int32_t func_2cb0(int32_t);
int32_t program_22(uint32_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t);
static double func_2f10(char *, ...);
static double func_2fa0(char *, struct struct29 *);
int32_t program_23(int32_t, struct struct30 *);
int32_t program_24(int32_t);
static int32_t func_3130(char *, struct struct31 *);
static void func_3150(struct struct31 *);
int64_t shift(char *, int32_t);
int32_t program_25(void);
int32_t program_26(int32_t);
static int32_t func_3210(double);

static struct layout_of_rodata rodata;
static struct layout_of_data data;

static struct layout_of_rodata rodata = {
    .table_4000 = {
        65, 66, 67, 68, 69, 70, 71, 72, 73, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89,
        90, 97, 98, 99, 100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 115, 116,
        117, 118, 119, 120, 121, 122, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 43, 47, 0, 0, 0, 0, 45, 213,
        255, 255, 60, 213, 255, 255, 76, 213, 255, 255, 92, 213, 255, 255, 113, 213, 255, 255, 129, 213, 255,
        255, 140, 213, 255, 255, 161, 213, 255, 255, 173, 213, 255, 255, 238, 213, 255, 255,
    },
    .table_406c = { 73, 77, 81, 85, 89, 93, 97 },
    .table_4088 = "\037\034\037\036\037\036\037\037\036\037\036\037%s %04d-%02d-%02d %02d:%02d:%02d\000Thu\000Fri\000Sat\000Sun\000Mon\000Tue\000Wed\000 \t\000missing '='\000title\000%s\000cut"
        " short\000not a number\000out of range\000unknown option\000width\000offset\000verbose\0000123456789abcdef\000\000\000\000\000\000\000\030-DT\373!\t@"
        "\252LX\350z\266\333?none\000circle\000box\000triangle\000%s %d\n\000all",
    .table_417c = {
        101, 110, 100, 0, 0, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0, 4, 0, 0, 0, 4, 0, 0, 0, 4, 0, 0, 0,
        4, 0, 0, 0, 8, 0, 0, 0, 8, 0, 0, 0, 8, 0, 0, 0, 8, 0, 0, 0, 12, 0, 0, 0, 12, 0, 0, 0, 12, 0, 0, 0, 12,
        0, 0, 0, 16, 0, 0, 0, 16, 0, 0, 0, 16, 0, 0, 0, 16, 0, 0, 0, 37, 100, 32, 37, 100, 10, 0, 0, 0, 0, 0,
        0, 0, 0, 4, 64, 0, 0, 0, 0, 0, 0, 224, 63, 37, 103, 10, 0, 105, 105, 105, 105, 105, 105, 105, 100, 0,
        32, 32, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 0,
        115, 112, 97, 99, 101, 0, 37, 100, 32, 37, 100, 32, 37, 115, 10, 0, 97, 32, 115, 104, 111, 114, 116,
        32, 108, 97, 98, 101, 108, 0, 37, 115, 32, 37, 108, 100, 10, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 116,
        104, 101, 32, 113, 117, 105, 99, 107, 32, 98, 114, 111, 119, 110, 32, 102, 111, 120, 32, 106, 117,
        109, 112, 115, 32, 111, 118, 101, 114, 32, 97, 32, 108, 97, 122, 121, 32, 100, 111, 103, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 248, 63, 110, 97, 110, 0,
        115, 97, 109, 101,
    },
};
static _Thread_local int32_t thread_data = 5;

static const struct layout_of_data_rel_ro_5df0 data_rel_ro_5df0 = {
    .field_5df0 = "width",
    .field_5df8 = 1,
    .table_5e00 = { 4096, (int64_t)"offset", -100, 100, (int64_t)"verbose", 0, 1 },
    .field_5e40 = "circle",
    .table_5e48 = {
        (double (*)(void *, double))func_26f0, (double (*)(void *, double))"box",
        (double (*)(void *, double))func_2710, (double (*)(void *, double))"triangle",
        (double (*)(void *, double))func_2730,
    },
    .field_5e70 = "all",
    .field_5e78 = (int32_t *)data.table_60f0,
    .table_5e80 = {
        (int32_t *)data.table_6100[0].items_0, (int32_t *)rodata.table_417c, (int32_t *)data.table_60f8,
        (int32_t *)data.table_6100[0].items_0, (int32_t *)0x2ad0UL, (int32_t *)0x2ae3UL,
    },
};
static struct layout_of_data data = { .table_60f0 = { 3, 0, 0, 0, 1 }, .table_60f8 = { 4, 0, 0, 0, 9 } };

static inline uint32_t bits_of_float32(float value)
{
    union { uint32_t bits; float value; } both = { .value = value };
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

#define is_space(c) (((*__ctype_b_loc())[c] & 0x2000) != 0)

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
        v4 = 0;
    else
        v4 = p2->field_14;
    struct struct2 *p3 = a1->field_8;
    int32_t v5;
    if (!p3)
        v5 = 0;
    else
        v5 = p3->field_14;
    a1->field_14 = (v5 < v4 ? v4 : v5) + 1;
    int32_t v6 = p->field_14;
    struct struct1 *p4 = *(a1->items_0 + (v1 < v2));
    int32_t v7;
    if (!p4)
        v7 = 0;
    else
        v7 = p4->field_14;
    if (v6 - v7 <= 1)
        return a1;
    struct struct1 *p5 = *(p->items_0 + (v1 < v2));
    int32_t v8;
    if (!p5)
        v8 = 0;
    else
        v8 = p5->field_14;
    struct struct1 *p6 = *(p->items_0 + v3);
    int32_t v9;
    if (!p6)
        v9 = 0;
    else
        v9 = p6->field_14;
    if (v8 > v9)
        *(a1->items_0 + v3) = func_12c0(p, v1 < v2);
    return func_12c0(a1, v2 <= v1);
}

static struct struct1 *func_12c0(struct struct1 *a1, uint32_t a2)
{
    struct struct1 *p = *(a1->items_0 + a2);
    *(a1->items_0 + a2) = *(p->items_0 + (a2 == 0));
    *(p->items_0 + (a2 == 0)) = a1;
    struct struct1 *p2 = a1->items_0[0];
    int32_t v1;
    if (!p2)
        v1 = 0;
    else
        v1 = p2->field_14;
    struct struct2 *p3 = a1->field_8;
    int32_t v2;
    if (!p3)
        v2 = 0;
    else
        v2 = p3->field_14;
    a1->field_14 = (v2 < v1 ? v1 : v2) + 1;
    struct struct1 *p4 = p->items_0[0];
    int32_t v3;
    if (!p4)
        v3 = 0;
    else
        v3 = p4->field_14;
    struct struct2 *p5 = p->field_8;
    int32_t v4;
    if (!p5)
        v4 = 0;
    else
        v4 = p5->field_14;
    p->field_14 = (v4 < v3 ? v3 : v4) + 1;
    return p;
}

void avl_walk(struct struct3 *node, uint32_t a2, void (*callback)(uint64_t, uint64_t))
{
    for (; node; node = node->link_8) {
        uint32_t v1 = a2 + 1;
        avl_walk(node->link_0, v1, callback);
        callback(node->field_10, a2);
        a2 = v1;
    }
}

uint64_t base64_encode(uint8_t *a1, uint8_t *a2, uint64_t a3)
{
    uint8_t *p = a1;
    for (uint64_t v1 = 2; v1 - 2 < a3; v1 += 3) {
        uint8_t v2 = a2[v1 - 2];
        uint32_t v3;
        if (v1 - 1 >= a3)
            v3 = v2 << 16;
        else
            v3 = (v2 << 16) | (a2[v1 - 1] << 8);
        if (v1 < a3)
            v3 |= a2[v1];
        *p = *(rodata.table_4000 + (v3 >> 18));
        p[1] = rodata.table_4000[(v3 >> 12) & 0x3f];
        uint8_t v4;
        if (v1 - 1 >= a3)
            v4 = 61;
        else
            v4 = rodata.table_4000[(v3 >> 6) & 0x3f];
        p[2] = v4;
        uint8_t v5;
        if (v1 >= a3)
            v5 = 61;
        else
            v5 = rodata.table_4000[v3 & 0x3f];
        p[3] = v5;
        p += 4;
    }
    *p = 0;
    return p - a1;
}

int32_t base64_decode(uint8_t *a1, char *text)
{
    uint32_t v1 = 0;
    int32_t v2 = 0;
    int32_t count = 0;
    for (;;) {
        char byte = *text;
        if (!byte || byte == '=')
            break;
        void *match = memchr(&rodata, byte, 65);
        if (!match)
            return -1;
        v1 = ((uint64_t)match - (uint64_t)&rodata) | (v1 << 6);
        text++;
        if (v2 < 2) {
            v2 += 6;
        } else {
            v2 -= 2;
            a1[count] = v1 >> (v2 & 0x1f);
            count++;
        }
    }
    return count;
}

int32_t run_program(char *text, int32_t a2, int32_t *a3)
{
    struct frame_of_run_program frame;

    int32_t result = 0;
    int32_t v1 = 1;
    int32_t v2 = 0;
    for (uint32_t i = 200; v1 < a2; v1 = v2 + 1, i--) {
        char c = text[v2];
        char c2 = text[v1];
        if (c && result < 2)
            return -1;
        if (result == 16)
            return -2;
        switch (c) {
        case 0:
            *(frame.local_50 + result) = c2;
            result++;
            break;
        case 1:
            (&frame.local_58)[result] += *(uint32_t *)(frame.local_54 + result * 4L);
            result--;
            break;
        case 2:
            (&frame.local_58)[result] -= *(uint32_t *)(frame.local_54 + result * 4L);
            result--;
            break;
        case 3:
            (&frame.local_58)[result] *= *(uint32_t *)(frame.local_54 + result * 4L);
            result--;
            break;
        case 4:
            *(frame.local_50 + result) = *(uint32_t *)(frame.local_54 + result * 4L);
            result++;
            break;
        case 5:
            *(uint64_t *)(&frame.local_58 + result) = rotate_left64(*(uint64_t *)(&frame.local_58 + result), 32);
            break;
        case 6:
            v2 = *(frame.local_54 + result * 4L) & 1 ? c2 & 0x1e : v2 + 2;
            result--;
            if (i < 2)
                return -4;
            continue;
        case 7:
            *(uint32_t *)(frame.local_54 + result * 4L) >>= c2 & 7;
            break;
        case 8:
            result--;
            break;
        case 9:
            *a3 = ((&frame.local_58)[result] << 8) ^ *(uint32_t *)(frame.local_54 + result * 4L);
            return result;
        default:
            return -3;
        }
        v2 += 2;
        if (i < 2)
            break;
    }
    return -4;
}

int32_t format_date(char *buffer, uint64_t size, uint32_t a3)
{
    int32_t v1 = a3 / 86400;
    int32_t v2 = *(rodata.table_406c + (uint16_t)(a3 / 604800 - a3 / 604800 * 8 + v1));
    uint32_t i = -1970;
    uint32_t j = 1970;
    uint32_t v3;
    for (;;) {
        v3 = j % 100;
        int32_t v4;
        if (j & 3) {
            if (v1 < 365)
                break;
            v4 = 0;
        } else if (!v3) {
            int32_t v5 = j / 400 * 400 + i == 0;
            if (v1 < v5 + 365)
                break;
            v4 = -v5;
        } else {
            if (v1 <= 365) {
                v3 = 1;
                break;
            }
            v4 = -1;
        }
        i--;
        j++;
        v1 = v1 + v4 - 365;
    }
    uint64_t k = 1;
    int32_t v6 = 31;
    int32_t v7 = 1;
    while (v6 <= v1) {
        v1 -= v6;
        v7 = k + 1;
        v6 = (k == 1 && !(j & 3) && (v3 || i + j / 400 * 400 == 0)) + *(rodata.table_4088 + k);
        k++;
    }
    return snprintf(buffer, size, "%s %04d-%02d-%02d %02d:%02d:%02d", (uint8_t *)rodata.table_406c + v2, j, v7, v1 + 1, a3 % 86400 / 3600, a3 % 86400 / 60 - a3 % 86400 / 3600 * 60, a3 % 60);
}

int32_t map_add(char *text, int32_t a2)
{
    struct struct4 *node = func_1870(text);
    struct struct4 *node2 = node->next;
    if (!node2) {
        struct struct4 *block = calloc(1, strlen(text) + 17);
        node->next = block;
        if (!block)
            return -1;
        strcpy(block->text_c, text);
        node2 = node->next;
    }
    int32_t result = a2 + node2->field_8;
    node2->field_8 = result;
    return result;
}

static struct struct4 *func_1870(char *right)
{
    char *p = right + 1;
    uint32_t v1 = 5381;
    uint32_t v2 = 12;
    for (;;) {
        uint8_t v3 = p[-1];
        if (!v3)
            break;
        v1 = v3 + v1 * 33;
        p++;
        v2 = v1 % 13;
    }
    struct struct4 *node = (struct struct4 *)(data.table_6100[0].items_0 + v2);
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
    struct struct4 *node = func_1870(text);
    struct struct4 *memory = node->next;
    if (!memory)
        return -1;
    int32_t result = memory->field_8;
    node->next = memory->next;
    free(memory);
    return result;
}

int32_t channel_open(struct struct5 *a1, uint64_t size, struct struct6 **a3, uint64_t a4, uint64_t a5, uint64_t a6)
{
    if (size - 65 < 0xffffffffffffffc0UL)
        return -22;
    struct struct6 *p = a1->callback_0(24, size, a3, a4, a5, a6);
    int32_t result;
    if (!p) {
        result = -1;
    } else {
        void *p2 = (void *)((uint64_t (*)(uint64_t))a1->callback_0)(size);
        p->field_0 = p2;
        if (!p2) {
            result = -2;
        } else {
            uint64_t v1 = ((uint64_t (*)(uint64_t))a1->callback_0)(size * 2);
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
    }
    p = NULL;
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
            if (v2 < *(int64_t *)(&data_rel_ro_5df0.field_5df8 + v1 * 3L) || *(data_rel_ro_5df0.table_5e00 + v1 * 3L) < v2)
                return "out of range";
            a1[v1] = v2;
            return NULL;
        }
    }
    return "not a number";
}

int32_t evaluate_expression(char *text, int32_t *a2)
{
    struct struct7 local;

    local.field_0 = text;
    local.field_8 = 0;
    *a2 = func_1bd0(&local);
    if (*local.field_0)
        return 3;
    return local.field_8;
}

static int32_t func_1bd0(struct struct7 *a1)
{
    int32_t result = func_1c30(a1);
    for (;;) {
        char *p = a1->field_0;
        char c = *p;
        if (c != '-' && c != '+')
            break;
        a1->field_0 = p + 1;
        char c2 = *p;
        uint32_t v1 = func_1c30(a1);
        result += c2 == '+' ? v1 : -v1;
    }
    return result;
}

static uint32_t func_1c30(struct struct7 *a1)
{
    uint32_t result = func_1cb0(a1);
    for (;;) {
        char *p = a1->field_0;
        char c = *p;
        if (c != '/' && c != '*')
            break;
        a1->field_0 = p + 1;
        char c2 = *p;
        uint32_t v1 = func_1cb0(a1);
        if (c2 == '/' && !v1)
            a1->field_8 = 2;
        else if (c2 == '*')
            result *= v1;
        else
            result /= v1;
    }
    return result;
}

static int32_t func_1cb0(struct struct7 *a1)
{
    char *p = a1->field_0;
    char c = *p;
    char *p2 = p + 1;
    if (c == '(') {
        a1->field_0 = p2;
        int32_t result = func_1bd0(a1);
        char *p3 = a1->field_0;
        if (*p3 != ')') {
            a1->field_8 = 1;
            return result;
        }
        a1->field_0 = p3 + 1;
        return result;
    }
    if (c == '-') {
        a1->field_0 = p2;
        return -func_1cb0(a1);
    }
    if ((uint8_t)((uint8_t)c - 58) <= 245) {
        a1->field_8 = 1;
        c = *p;
    }
    if ((uint8_t)(c - '0') >= 10)
        return 0;
    int32_t result2 = 0;
    for (;;) {
        a1->field_0 = p2;
        result2 = p2[-1] + result2 * 10 - 48;
        char *p4 = p2 + 1;
        if ((uint8_t)(*p2 - '0') >= 10)
            break;
        p2 = p4;
    }
    return result2;
}

uint32_t buffer_insert(struct struct8 *a1, uint8_t *a2, char *text)
{
    uint64_t length = strlen(text);
    uint8_t *p = a1->field_8;
    if (p < a2 || func_1de0(a1, length + (uint64_t)p + 1))
        return -1;
    uint8_t *source = (uint8_t *)((uint64_t)a1->field_0 + (uint64_t)a2);
    memmove(source + length, source, a1->field_8 - a2);
    memcpy((void *)((uint64_t)a2 + (uint64_t)a1->field_0), text, length);
    uint8_t *p2 = a1->field_8 + length;
    a1->field_8 = p2;
    *(uint8_t *)((uint64_t)a1->field_0 + (uint64_t)p2) = 0;
    return 0;
}

static int32_t func_1de0(struct struct8 *a1, uint64_t a2)
{
    uint64_t v1 = a1->field_10;
    if (v1 < a2) {
        uint64_t size = v1 ? v1 : 8;
        while (size < a2)
            size *= 2;
        uint8_t *block = realloc(a1->field_0, size);
        if (!block)
            return -1;
        a1->field_0 = block;
        a1->field_10 = size;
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

uint64_t heap_pop(struct struct10 *a1, int32_t *a2)
{
    uint64_t v1 = *(uint64_t *)a1;
    uint64_t v2;
    if (!v1) {
        v2 = 0;
    } else {
        int32_t v3 = a1->items_8[0];
        *a2 = v3;
        *(uint64_t *)a1 = v1 - 1;
        int32_t v4 = *(a1->items_4 + v1);
        uint64_t v5 = 0;
        uint64_t v6 = 1;
        uint64_t v7 = 0;
        v2 = (uint32_t)v3;
        while (v6 < v1 - 1) {
            v2 = v7 + 2;
            if (v2 >= v1 - 1 || a1->items_10[v7] >= *(a1->items_8 + v6))
                v2 = v6;
            int32_t v8 = *(a1->items_8 + v2);
            if (v4 <= v8) {
                v2 = v5;
                break;
            }
            *(a1->items_8 + v5) = v8;
            v7 = v2 * 2;
            v5 = v2;
            v6 = v7 + 1;
        }
        *(a1->items_8 + v5) = v4;
    }
    return (v2 & 0xffffffffffffff00UL) | (v1 != 0);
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
    *p = !v1 ? node2 : node;
    return local;
}

struct results_u64_u64 matrix_multiply(int32_t *a1, int32_t *a2, int32_t *a3, int32_t a4, int32_t a5, int32_t a6)
{
    int32_t *p = a2 + 1;
    int32_t *p2 = NULL;
    int64_t result = 0;
    int32_t *p3 = a3;
    while ((int64_t)p2 < a4) {
        int32_t *p4 = a3;
        for (int64_t i = 0; i < a6; i++) {
            int32_t *p5 = a1 + (i + (uint64_t)p2 * a6);
            int32_t v1 = *p5;
            if (a5 > 0) {
                int64_t v2;
                if (a5 == 1) {
                    v2 = 0;
                } else {
                    int32_t *p6 = p4;
                    int64_t v3 = 0;
                    for (;;) {
                        v2 = v3 + 2;
                        v1 = p6[a6] * p[v3] + (*p6 * p[v3 - 1] + v1);
                        p6 += a6 * 2L;
                        if (v2 == (uint32_t)(a5 & ~1))
                            break;
                        v3 = v2;
                    }
                }
                if (a5 & 1)
                    v1 += a3[v2 * a6 + i] * a2[v2 + (uint64_t)p2 * a5];
            }
            *p5 = v1;
            p4++;
        }
        p2 = (int32_t *)((uint8_t *)p2 + 1);
        p += a5;
        result = a6 * 8L;
        p3 = p2;
    }
    return (struct results_u64_u64){ result, (uint64_t)p3 };
}

int32_t format_text(uint8_t *a1, uint64_t a2, uint8_t *a3, ...)
{
    struct frame_of_format_text frame;
    va_list unnamed;
    va_start(unnamed, a3);

    uint64_t v1 = va_arg(unnamed, uint64_t);
    uint64_t v2 = va_arg(unnamed, uint64_t);
    uint64_t v3 = va_arg(unnamed, uint64_t);
    double x = va_arg(unnamed, double);
    double x2 = va_arg(unnamed, double);
    double x3 = va_arg(unnamed, double);
    double x4 = va_arg(unnamed, double);
    double x5 = va_arg(unnamed, double);
    double x6 = va_arg(unnamed, double);
    double x7 = va_arg(unnamed, double);
    double x8 = va_arg(unnamed, double);
    copy_arguments64(&unnamed, frame.argument_0, 128);
    frame.local_d0[3] = (uint8_t *)v1;
    frame.local_d0[4] = (uint8_t *)v2;
    frame.local_d0[5] = (uint8_t *)v3;
    *(double *)(frame.local_d0 + 6) = x;
    *(double *)(frame.local_d0 + 8) = x2;
    *(double *)(frame.local_d0 + 10) = x3;
    *(double *)(frame.local_d0 + 12) = x4;
    *(double *)(frame.local_d0 + 14) = x5;
    *(double *)(frame.local_d0 + 16) = x6;
    *(double *)(frame.local_d0 + 18) = x7;
    *(double *)(frame.local_d0 + 20) = x8;
    frame.local_100.field_0 = a1;
    frame.local_100.field_8 = a1 + (a2 - 1);
    frame.local_e0 = frame.local_d0;
    frame.local_e8 = frame.argument_0;
    *(uint64_t *)&frame.local_f0 = 0x3000000018UL;
    uint8_t *p2;
    for (;;) {
        uint8_t v4 = *a3;
        uint8_t *p = a3 + 1;
        if (v4 == '%') {
            int32_t v5 = 0;
            uint8_t v6;
            for (;;) {
                v6 = *p;
                a3 = p + 1;
                if ((uint8_t)(v6 - '0') >= 10)
                    break;
                p = a3;
                v5 = v6 + v5 * 10 - 48;
            }
            switch (v6) {
            case 0:
                p2 = frame.local_100.field_0;
                *p2 = 0;
                return (uint64_t)p2 - (uint64_t)a1;
            case 'd': {
                uint32_t v7 = frame.local_f0;
                uint8_t **p3;
                if (v7 > 40) {
                    p3 = frame.local_e8;
                    frame.local_e8 = p3 + 1;
                } else {
                    uint8_t **p4 = frame.local_e0;
                    frame.local_f0 = v7 + 8;
                    p3 = (uint8_t **)((uint8_t *)p4 + v7);
                }
                int32_t v8 = *(int32_t *)p3;
                if (v8 < 0) {
                    uint8_t *p5 = frame.local_100.field_0;
                    if (frame.local_100.field_8 > p5) {
                        frame.local_100.field_0 = p5 + 1;
                        *p5 = 45;
                    }
                }
                func_2340(&frame.local_100, -v8 < 0 ? v8 : -v8, 10, v5);
                continue;
            }
            case 's': {
                uint32_t v9 = frame.local_f0;
                uint8_t **p6;
                if (v9 > 40) {
                    p6 = frame.local_e8;
                    frame.local_e8 = p6 + 1;
                } else {
                    uint8_t **p7 = frame.local_e0;
                    frame.local_f0 = v9 + 8;
                    p6 = (uint8_t **)((uint8_t *)p7 + v9);
                }
                uint8_t *p8 = frame.local_100.field_0;
                uint8_t *p9 = *p6 + 1;
                for (;;) {
                    uint8_t v10 = p9[-1];
                    if (!v10)
                        break;
                    if (p8 < frame.local_100.field_8) {
                        *p8 = v10;
                        p8++;
                    }
                    p9++;
                }
                frame.local_100.field_0 = p8;
                break;
            }
            case 'x': {
                uint32_t v11 = frame.local_f0;
                uint8_t **p10;
                if (v11 > 40) {
                    p10 = frame.local_e8;
                    frame.local_e8 = p10 + 1;
                } else {
                    uint8_t **p11 = frame.local_e0;
                    frame.local_f0 = v11 + 8;
                    p10 = (uint8_t **)((uint8_t *)p11 + v11);
                }
                func_2340(&frame.local_100, *(int32_t *)p10, 16, v5);
                continue;
            }
            default: {
                uint8_t *p12 = frame.local_100.field_0;
                if (frame.local_100.field_8 <= p12)
                    break;
                frame.local_100.field_0 = p12 + 1;
                *p12 = v6;
                continue;
            }
            }
            a3 = p;
        } else {
            if (!v4)
                break;
            uint8_t *p13 = frame.local_100.field_0;
            if (frame.local_100.field_8 > p13) {
                frame.local_100.field_0 = p13 + 1;
                *p13 = v4;
                a3 = p;
                continue;
            }
        }
        a3++;
    }
    p2 = frame.local_100.field_0;
    *p2 = 0;
    return (uint64_t)p2 - (uint64_t)a1;
}

static void func_2340(struct struct12 *a1, uint32_t a2, uint32_t a3, int32_t a4)
{
    struct frame_of_func_2340 frame;

    int64_t v1 = 0;
    uint64_t i = 0;
    uint64_t v3;
    for (;;) {
        uint32_t v2 = a2 / a3;
        *(frame.local_24 + i) = "0123456789abcdef\000\000\000\000\000\000"[a2 % a3];
        v3 = i + 1;
        v1 += 0x100000000UL;
        if (a2 < a3)
            break;
        i = v3;
        a2 = v2;
    }
    int32_t v4 = i;
    if (v4 + 1 < a4) {
        int32_t v5;
        if (!((a4 - v4 - 1) & 1)) {
            v5 = a4;
        } else {
            uint8_t *p = a1->field_0;
            v5 = a4 - 1;
            if (a1->field_8 > p) {
                a1->field_0 = p + 1;
                *p = 48;
            }
        }
        if (v4 != a4 - 2) {
            do {
                uint8_t *p2 = a1->field_0;
                if (a1->field_8 > p2) {
                    a1->field_0 = p2 + 1;
                    *p2 = 48;
                }
                uint8_t *p3 = a1->field_0;
                if (a1->field_8 > p3) {
                    a1->field_0 = p3 + 1;
                    *p3 = 48;
                }
                v5 -= 2;
            } while (v5 > v4 + 1);
        }
    }
    int64_t v6 = v1 >> 32;
    if (v3 & 1) {
        uint8_t *p4 = a1->field_0;
        int64_t v7 = v6 - 1;
        if (a1->field_8 <= p4) {
            v6 = v7;
        } else {
            uint8_t v8 = (&frame.local_25)[v6];
            a1->field_0 = p4 + 1;
            *p4 = v8;
            v6 = v7;
        }
    }
    if (!v4)
        return;
    for (;;) {
        uint8_t *p5 = a1->field_0;
        if (a1->field_8 > p5) {
            uint8_t v9 = (&frame.local_25)[v6];
            a1->field_0 = p5 + 1;
            *p5 = v9;
        }
        uint8_t *p6 = a1->field_0;
        if (a1->field_8 > p6) {
            uint8_t v10 = (&frame.local_26)[v6];
            a1->field_0 = p6 + 1;
            *p6 = v10;
        }
        if ((uint32_t)v6 == 2)
            break;
        v6 -= 2;
    }
}

int32_t parse_header(struct struct14 *a1, struct struct13 *a2, uint64_t a3)
{
    if (a3 < 8)
        return -1;
    uint8_t v1 = a2->field_0;
    uint16_t v2 = (a1->field_0 & 0xfff8) | (v1 >> 5);
    a1->field_0 = v2;
    if (v1 < ' ')
        return -2;
    uint16_t v3 = (v2 & 0xfff7) | ((a2->field_0 >> 1) & 8);
    a1->field_0 = v3;
    a1->field_0 = (v3 & 0xf) | ((a2->field_1 << 4) | (a2->field_0 << 12));
    uint64_t v4 = (uint64_t)a2->field_2 << 48;
    a1->field_2 = __builtin_bswap64(v4);
    a1->field_4 = __builtin_bswap32(a2->field_4);
    if (__builtin_bswap64(v4) > a3 - 8)
        return -3;
    a1->field_8 = a2->bytes_8;
    return (uint16_t)__builtin_bswap64(v4) + 8;
}

int32_t clip_rect(struct struct16 *a1, struct struct15 *a2, double a3, double a4, double a5, float a6)
{
    int32_t v1 = *(int32_t *)&a1->field_0;
    int32_t v2 = a2->field_0;
    int32_t v3 = *(int32_t *)&a1->field_4;
    int32_t v4 = a2->field_4;
    int16_t v5 = v2;
    int32_t v6 = (uint16_t)v4 + ((int32_t)(((uint32_t)v5 << 16) | (uint16_t)v5) >> 16);
    int16_t v7 = v1;
    int32_t v8 = (uint16_t)v3 + ((int32_t)(((uint32_t)v7 << 16) | (uint16_t)v7) >> 16);
    bool v9 = v8 < v6;
    int32_t v10 = -v9;
    int16_t v11 = v2 >> 16;
    int32_t v12 = (uint16_t)(v4 >> 16) + ((int32_t)(((uint32_t)v11 << 16) | 0) >> 16);
    int16_t v13 = v1 >> 16;
    int32_t v14 = (uint16_t)(v3 >> 16) + ((int32_t)(((uint32_t)v13 << 16) | 0) >> 16);
    uint64_t v15 = ((uint64_t)-(v14 < v12) << 32) | (uint32_t)v10;
    uint64_t v16 = (~v15 & (((uint64_t)v12 << 32) | (uint32_t)v6)) | ((((uint64_t)v14 << 32) | (uint32_t)v8) & v15);
    int16_t v17 = v13 < v11 ? v11 : v13;
    int32_t v18 = -((int32_t)(((uint32_t)v17 << 16) | (bits_of_float32(a6) >> 16)) >> 16 < (int32_t)(v16 >> 32));
    int32_t v19 = (~v10 & v6) | (v9 ? v8 : 0);
    int16_t v20 = v7 < v5 ? v5 : v7;
    int32_t v21 = -((int32_t)(((uint32_t)v20 << 16) | (uint16_t)bits_of_float32(a6)) >> 16 < v19);
    if ((uint8_t)(((int64_t)(((uint64_t)v21 << 32) | (uint32_t)v21) < 0) | (((int64_t)(((uint64_t)v18 << 32) | (uint32_t)v18) < 0) << 1)) != 3)
        return 0;
    a1->field_0 = v20;
    a1->field_2 = v17;
    uint16_t v22 = v19 - (((uint32_t)v17 << 16) | (uint16_t)v20);
    a1->field_4 = v22;
    uint16_t v23 = (uint16_t)(v16 >> 32) - (uint16_t)v17;
    a1->field_6 = v23;
    return v23 * v22;
}

double add_sample(struct struct17 *a1, double a2)
{
    float x = float32_from_bits(bits_of_float64(a2));
    if (__builtin_isnan(x))
        return a2;
    uint32_t v1 = a1->field_0;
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
    double x3 = x - x2;
    double x4 = x3 / (v1 + 1) + x2;
    a1->field_8 = x4;
    double result = (x - x4) * x3 + a1->field_10;
    a1->field_10 = result;
    return result;
}

double deviation(struct struct18 *a1)
{
    uint32_t v1 = a1->field_0;
    if (v1 < 2)
        return 0.0;
    double x = a1->field_10 / (v1 - 1);
    if (__builtin_isnan(x) || x < 0.0)
        return sqrt(x);
    return __builtin_sqrt(x);
}

char *largest_shape(uint32_t *a1, int32_t a2, double *a3)
{
    *a3 = 0.0;
    if (a2 <= 0)
        return "none";
    uint64_t i = (uint32_t)a2;
    char *p = "none";
    double x = 0.0;
    double x2 = 0.0;
    for (;;) {
        uint32_t v1 = *a1;
        if (v1 <= 2) {
            x = (*(data_rel_ro_5df0.table_5e48 + v1 * 2L))(a1, x);
            *a3 += x;
            if (x2 < x) {
                p = *(char **)(&data_rel_ro_5df0.field_5e40 + (int32_t)*a1 * 2L);
                x2 = x;
            }
        }
        i--;
        if (!i)
            break;
        a1 += 4;
    }
    return p;
}

static double func_26f0(struct struct19 *a1)
{
    double x = a1->field_8;
    return 3.141592653589793 * x * x;
}

static double func_2710(struct struct20 *a1)
{
    return (double)a1->field_c * a1->field_8;
}

static double func_2730(struct struct21 *a1)
{
    double x = (double)a1->field_8;
    return 0.4330127018922193 * x * x;
}

int32_t rank_of(int32_t *items, uint64_t count, struct struct22 *a3)
{
    qsort(items, count, 12, (int (*)(const void *, const void *))func_2810);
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
            if (order >= 0) {
                if (!order)
                    break;
                v2 = v3 + 1;
                if (count <= v2)
                    return 0;
                continue;
            }
        } else if (v1 <= v4) {
            v2 = v3 + 1;
            if (count <= v2)
                return 0;
            continue;
        }
        if (v2 >= v3)
            return 0;
        count = v3;
    }
    return (((v3 << 2) + v3 * 8) >> 2) * 0xaaaaaaabU + 1;
}

static int32_t func_2810(struct struct24 *a1, struct struct23 *a2)
{
    int32_t v1 = a2->field_0;
    int32_t v2 = a1->field_0;
    if (v2 != v1)
        return v2 <= v1 ? 1 : -1;
    return strcmp((char *)a1 + 4, (char *)a2 + 4);
}

uint32_t utf8_decode(char *text, uint64_t a2, uint32_t *a3)
{
    if (!a2)
        return 0;
    char c = *text;
    if (c >= 0) {
        *a3 = (uint8_t)c;
        return 1;
    }
    bool v1;
    uint32_t result;
    uint32_t v2;
    uint32_t v3;
    bool v4;
    if ((c & 0xe0) == 192) {
        v1 = 1;
        result = 2;
        v2 = 128;
        v3 = 31;
        v4 = 0;
    } else if ((c & 0xf0) == 224) {
        v1 = 0;
        result = 3;
        v2 = 2048;
        v3 = 15;
        v4 = 1;
    } else {
        if ((c & 0xf8) != 240)
            return -1;
        v1 = 0;
        result = 4;
        v2 = 0x10000;
        v3 = 7;
        v4 = 0;
    }
    if (result > a2)
        return -2;
    uint8_t v5 = text[1];
    if ((v5 & 0xc0) != 128)
        return -1;
    uint32_t v6 = v3 & (uint8_t)c;
    uint32_t v7 = (v5 & 0x3f) | (v6 << 6);
    if (!v1) {
        uint8_t v8 = text[2];
        if ((v8 & 0xc0) != 128)
            return -1;
        v6 = (v8 & 0x3f) | (v7 << 6);
        if (v4) {
            uint32_t v9 = v6;
            v6 = v7;
            v7 = v9;
        } else {
            uint8_t v10 = text[3];
            if ((v10 & 0xc0) != 128)
                return -1;
            v7 = (v10 & 0x3f) | (v6 << 6);
        }
    }
    if (v7 < v2 || v7 >= 0x110000 || (v6 & ~0x1f) == 864)
        return -3;
    *a3 = v7;
    return result;
}

int32_t wildcard_match(char *text, uint8_t *a2)
{
    uint8_t *p = NULL;
    char *p2 = NULL;
    for (;;) {
        uint8_t v1 = *a2;
        if (!v1)
            break;
        char c = *text;
        if (c == '*') {
            p = a2;
            p2 = text;
        } else if (c == '?' || c == (int8_t)v1) {
            a2++;
        } else {
            if (!p2)
                return 0;
            p++;
            a2 = p;
            text = p2;
        }
        text++;
    }
    char c2;
    do {
        c2 = *text;
        text++;
    } while (c2 == '*');
    return c2 == 0;
}

void program_20(int32_t a1)
{
    if (a1 < 0)
        return;
    uint64_t i = 0;
    char **p = (char **)&data_rel_ro_5df0.field_5e70;
    do {
        char *p2 = *p;
        printf("%s %d\n", p2, func_2a70(i));
        p += 3;
    } while (++i != (uint32_t)(a1 + 1));
}

static int32_t func_2a70(int32_t a1)
{
    int32_t v1 = thread_data;
    thread_data = v1 + 1;
    int32_t *p = *(int32_t **)(&data_rel_ro_5df0.field_5e78 + a1 * 3L);
    int32_t *p2 = *(data_rel_ro_5df0.table_5e80 + a1 * 3L);
    bool v2 = p + 1 == p2;
    int32_t *p3 = p + 2;
    int32_t result = v1 + *p;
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
    struct frame_of_program_21 frame;

    void *volatile kept_for_longjmp = &frame;
    frame.local_80[0] = a1;
    *(uint64_t *)(frame.local_80 + 1) = 0x300000002UL;
    int32_t v1 = _setjmp((struct __jmp_buf_tag *)data.table_6170);
    if (!v1)
        func_2b70(frame.local_80, 3);
    int32_t v2 = func_2b70(frame.local_80, 2);
    int32_t v3 = func_2cb0(a1 + 9);
    int32_t result = printf("%d %d\n", v2, v3);
    return result;
}

static int32_t func_2b70(int32_t *a1, uint32_t a2)
{
    bool v1 = ((uint64_t)a1 & 0x3f) == 0;
    int32_t value = v1;
    if ((int32_t)a2 <= 0)
        return value;
    uint64_t i;
    if (a2 < 8) {
        i = 0;
    } else {
        i = a2 & ~7;
        uint64_t v2 = (i - 8) >> 3;
        uint64_t v3 = v1;
        uint64_t v4;
        uint64_t v5;
        uint64_t v6;
        uint64_t v7;
        if (i - 8 < 24) {
            v4 = 0;
            v5 = 0;
            v6 = 0;
            v7 = 0;
        } else {
            v4 = 0;
            uint64_t v8 = (v2 + 1) & ~3;
            v5 = 0;
            v6 = 0;
            v7 = 0;
            do {
                struct struct26 *p = (struct struct26 *)(a1 + v4);
                uint64_t v9 = p->field_0;
                uint64_t v10 = p->field_8;
                uint64_t v11 = p->field_10;
                uint64_t v12 = p->field_18;
                uint64_t v13 = p->field_20;
                uint64_t v14 = p->field_28;
                uint64_t v15 = p->field_30;
                uint64_t v16 = p->field_38;
                uint64_t v17 = p->field_40;
                uint64_t v18 = p->field_48;
                uint64_t v19 = p->field_50;
                uint64_t v20 = p->field_58;
                uint64_t v21 = p->field_60;
                uint64_t v22 = p->field_68;
                uint64_t v23 = p->field_70;
                uint64_t v24 = p->field_78;
                v8 -= 4;
                v6 = (((v23 >> 32) + ((v19 >> 32) + (v15 >> 32) + ((v11 >> 32) + (v6 >> 32)))) << 32) | (uint32_t)(v23 + (v19 + v15 + (v11 + v6)));
                v4 += 32;
                v3 = (((v21 >> 32) + ((v17 >> 32) + (v13 >> 32) + ((v9 >> 32) + (v3 >> 32)))) << 32) | (uint32_t)(v21 + (v17 + v13 + (v9 + v3)));
                v7 = (((v24 >> 32) + ((v20 >> 32) + (v16 >> 32) + ((v12 >> 32) + (v7 >> 32)))) << 32) | (uint32_t)(v24 + (v20 + v16 + (v12 + v7)));
                v5 = (((v22 >> 32) + ((v18 >> 32) + (v14 >> 32) + ((v10 >> 32) + (v5 >> 32)))) << 32) | (uint32_t)(v22 + (v18 + v14 + (v10 + v5)));
            } while (v8);
        }
        uint32_t v25 = (v2 + 1) & 3;
        if (v25) {
            uint64_t v26 = 0;
            for (;;) {
                struct struct25 *p2 = (struct struct25 *)((uint8_t *)(a1 + v4) + v26);
                uint64_t v27 = p2->field_0;
                uint64_t v28 = p2->field_8;
                uint64_t v29 = p2->field_10;
                uint64_t v30 = p2->field_18;
                v6 = (((v6 >> 32) + (v29 >> 32)) << 32) | (uint32_t)(v6 + v29);
                v3 = (((v3 >> 32) + (v27 >> 32)) << 32) | (uint32_t)(v3 + v27);
                v7 = (((v7 >> 32) + (v30 >> 32)) << 32) | (uint32_t)(v7 + v30);
                v5 = (((v5 >> 32) + (v28 >> 32)) << 32) | (uint32_t)(v5 + v28);
                if (v26 == ((uint64_t)v25 << 5) - 32)
                    break;
                v26 += 32;
            }
        }
        value = (v5 >> 32) + (v7 >> 32) + ((v3 >> 32) + (v6 >> 32)) + (v5 + v7 + (v3 + v6));
        if ((a2 & ~7) == a2)
            goto label_1;
    }
    for (;;) {
        uint64_t v31 = i + 1;
        value += a1[i];
        if (v31 == a2)
            break;
        i = v31;
    }
label_1:
    if (a2 == 3)
        longjmp((struct __jmp_buf_tag *)data.table_6170, value);
    return value;
}

static int32_t func_2cb0(int32_t a1)
{
    int32_t *p = __builtin_alloca((((uint32_t)a1 * 4L + 15) & ~0xf) + 512);
    if (a1 > 0) {
        uint64_t i;
        if ((uint32_t)a1 < 8) {
            i = 0;
        } else {
            i = (uint32_t)(a1 & ~7);
            uint64_t v1 = ((i - 8) >> 3) + 1;
            uint8_t v2 = v1 & 1;
            uint64_t v3;
            uint64_t v4;
            uint64_t v5;
            if ((a1 & ~7) == 8) {
                if (!v2)
                    goto label_1;
                v3 = 0;
                v4 = 0x100000000UL;
                v5 = 0x300000002UL;
            } else {
                uint64_t v6 = v1 & ~1;
                v3 = 0;
                v4 = 0x100000000UL;
                v5 = 0x300000002UL;
                do {
                    struct struct27 *p2 = (struct struct27 *)(p + v3);
                    int32_t v7 = v4 >> 32;
                    int32_t v8 = v4;
                    p2->field_100 = ((uint64_t)(v7 * v7) << 32) | (uint32_t)(v8 * v8);
                    int32_t v9 = v5 >> 32;
                    int32_t v10 = v5;
                    p2->field_108 = ((uint64_t)(v9 * v9) << 32) | (uint32_t)(v10 * v10);
                    int32_t v11 = v7 + 4;
                    p2->field_110 = ((uint64_t)(v11 * v11) << 32) | (uint32_t)((v8 + 4) * (v8 + 4));
                    int32_t v12 = v9 + 4;
                    p2->field_118 = ((uint64_t)(v12 * v12) << 32) | (uint32_t)((v10 + 4) * (v10 + 4));
                    int32_t v13 = v7 + 8;
                    p2->field_120 = ((uint64_t)(v13 * v13) << 32) | (uint32_t)((v8 + 8) * (v8 + 8));
                    int32_t v14 = v9 + 8;
                    p2->field_128 = ((uint64_t)(v14 * v14) << 32) | (uint32_t)((v10 + 8) * (v10 + 8));
                    int32_t v15 = v7 + 12;
                    p2->field_130 = ((uint64_t)(v15 * v15) << 32) | (uint32_t)((v8 + 12) * (v8 + 12));
                    int32_t v16 = v9 + 12;
                    p2->field_138 = ((uint64_t)(v16 * v16) << 32) | (uint32_t)((v10 + 12) * (v10 + 12));
                    v6 -= 2;
                    v4 = ((uint64_t)(v7 + 16) << 32) | (uint32_t)(v8 + 16);
                    v3 += 16;
                    v5 = ((uint64_t)(v9 + 16) << 32) | (uint32_t)(v10 + 16);
                } while (v6);
                if (!v2)
                    goto label_1;
            }
            struct struct28 *p3 = (struct struct28 *)(p + v3);
            int32_t v17 = v4 >> 32;
            int32_t v18 = v4;
            p3->field_100 = ((uint64_t)(v17 * v17) << 32) | (uint32_t)(v18 * v18);
            int32_t v19 = v5 >> 32;
            int32_t v20 = v5;
            p3->field_108 = ((uint64_t)(v19 * v19) << 32) | (uint32_t)(v20 * v20);
            int32_t v21 = v17 + 4;
            p3->field_110 = ((uint64_t)(v21 * v21) << 32) | (uint32_t)((v18 + 4) * (v18 + 4));
            int32_t v22 = v19 + 4;
            p3->field_118 = ((uint64_t)(v22 * v22) << 32) | (uint32_t)((v20 + 4) * (v20 + 4));
        label_1:
            if ((a1 & ~7) == a1)
                return p[a1 / 2 + 64L] + p[a1 + 63L];
        }
        do {
            p[i + 64] = i * i;
        } while (++i != (uint32_t)a1);
    }
    return p[a1 / 2 + 64L] + p[a1 + 63L];
}

int32_t program_22(uint32_t a1, uint64_t a2, uint64_t a3, uint64_t a4, uint64_t a5, uint64_t a6)
{
    printf("%g\n", func_2f10("iiiiiiid" + 6, (uint64_t)a1, a3, a4, a5, a6, 2.5));
    return printf("%g\n", func_2f10("iiiiiiid", (uint64_t)a1, 2UL, 3UL, 4UL, 5UL, 0.5, 6UL, 7UL));
}

static double func_2f10(char *text, ...)
{
    struct frame_of_func_2f10 frame;
    va_list unnamed;
    va_start(unnamed, text);

    uint64_t v1 = va_arg(unnamed, uint64_t);
    uint64_t v2 = va_arg(unnamed, uint64_t);
    uint64_t v3 = va_arg(unnamed, uint64_t);
    uint64_t v4 = va_arg(unnamed, uint64_t);
    uint64_t v5 = va_arg(unnamed, uint64_t);
    double x = va_arg(unnamed, double);
    double x2 = va_arg(unnamed, double);
    double x3 = va_arg(unnamed, double);
    double x4 = va_arg(unnamed, double);
    double x5 = va_arg(unnamed, double);
    double x6 = va_arg(unnamed, double);
    double x7 = va_arg(unnamed, double);
    double x8 = va_arg(unnamed, double);
    copy_arguments64(&unnamed, frame.argument_0, 2);
    *(uint64_t *)(frame.local_c0 + 8) = v1;
    *(uint64_t *)(frame.local_c0 + 16) = v2;
    *(uint64_t *)(frame.local_c0 + 24) = v3;
    *(uint64_t *)(frame.local_c0 + 32) = v4;
    *(uint64_t *)(frame.local_c0 + 40) = v5;
    *(double *)(frame.local_c0 + 48) = x;
    *(double *)(frame.local_c0 + 64) = x2;
    *(double *)(frame.local_c0 + 80) = x3;
    *(double *)(frame.local_c0 + 96) = x4;
    *(double *)(frame.local_c0 + 112) = x5;
    *(double *)(frame.local_c0 + 128) = x6;
    *(double *)(frame.local_c0 + 144) = x7;
    *(double *)(frame.local_c0 + 160) = x8;
    frame.local_e0.field_10 = (int32_t *)frame.local_c0;
    frame.local_e0.field_8 = (double *)frame.argument_0;
    frame.local_e0.field_0 = 8;
    frame.local_e0.field_4 = 48;
    return func_2fa0(text, &frame.local_e0);
}

static double func_2fa0(char *text, struct struct29 *a2)
{
    double result = 0.0;
    for (;;) {
        char c = *text;
        double x;
        if (c == 'i') {
            uint32_t v1 = a2->field_0;
            if (v1 > 40) {
                double *p = a2->field_8;
                a2->field_8 = p + 1;
                x = (double)*(int32_t *)p;
            } else {
                int32_t *p2 = a2->field_10;
                a2->field_0 = v1 + 8;
                x = (double)*(int32_t *)((uint8_t *)p2 + v1);
            }
        } else {
            if (!c)
                break;
            uint32_t v2 = a2->field_4;
            double *p3;
            if (v2 > 160) {
                p3 = a2->field_8;
                a2->field_8 = p3 + 1;
            } else {
                int32_t *p4 = a2->field_10;
                a2->field_4 = v2 + 16;
                p3 = (double *)((uint8_t *)p4 + v2);
            }
            x = *p3;
        }
        text++;
        result = result + result + x;
    }
    return result;
}

int32_t program_23(int32_t a1, struct struct30 *a2)
{
    char *text;
    if (a1 < 6)
        text = "  99999999999999999999999";
    else
        text = a2->field_8;
    errno = 0;
    int64_t v1 = strtol(text, NULL, 10);
    if (is_space((uint8_t)text[a1]))
        puts("space");
    return printf("%d %d %s\n", v1 > 0, errno == 34, text);
}

int32_t program_24(int32_t a1)
{
    struct frame_of_program_24 frame;

    __builtin_memcpy(frame.local_60, "a short label", 14);
    frame.local_50.field_28 = a1;
    func_3130(frame.local_60, &frame.local_50);
    func_3150(&frame.local_50);
    return func_3130(frame.local_60 + a1, &frame.local_50);
}

static int32_t func_3130(char *text, struct struct31 *a2)
{
    return printf("%s %ld\n", text, a2->field_28);
}

static void func_3150(struct struct31 *a1)
{
    a1->field_20 = 0;
    a1->field_28 = 0;
    a1->field_10 = 0;
    a1->field_18 = 0;
    a1->field_0 = 0;
    a1->field_8 = 0;
}

int64_t shift(char *text, int32_t a2)
{
    __builtin_memmove(text + a2, text, 32);
    return a2;
}

int32_t program_25(void)
{
    struct frame_of_program_25 frame;

    __builtin_memcpy(frame.local_50, "the quick brown fox jumps over a lazy dog\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000", 64);
    shift(frame.local_50, 3);
    return puts(frame.local_50);
}

int32_t program_26(int32_t a1)
{
    func_3210(a1 + 0.5);
    return func_3210(strtod("nan", NULL));
}

static int32_t func_3210(double a1)
{
    if ((__builtin_isnan(a1) || a1 == 1.5) && !__builtin_isnan(a1))
        puts("same");
    return putc(46, stdout);
}
