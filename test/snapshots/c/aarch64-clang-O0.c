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
struct struct11;
struct struct10;
struct struct3;

struct frame_of_apply_line {
    uint8_t padding_0[8];
    char *local_48;
    uint64_t local_40;
    uint64_t local_38;
    char *local_30;
    char *local_28;
    int32_t *local_20;
    char *local_18;
} __attribute__((aligned(16)));

struct struct6 {
    char *field_0;
    int32_t field_8;
};

struct frame_of_evaluate_expression {
    struct struct6 local_30;
    uint32_t *local_20;
    char *local_18;
} __attribute__((aligned(16)));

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
    uint64_t local_a0[5];
    char *local_78;
    int32_t local_70;
    int32_t local_6c;
    char **local_68;
    char **local_60;
    uint64_t *local_58;
    int32_t local_50;
    int32_t local_4c;
    uint8_t *local_48[2];
    char *local_38;
    uint64_t local_30;
    uint8_t *local_28;
    uint8_t padding_256[32];
    char *argument_0[128];
} __attribute__((aligned(16)));

struct frame_of_func_31e4 {
    char local_30[12];
    int32_t local_24;
    uint32_t local_20;
    uint32_t local_1c;
    struct struct11 *local_18;
} __attribute__((aligned(16)));

struct frame_of_func_40c0 {
    uint8_t local_40[8];
    int32_t *local_38;
    uint8_t padding_16[4];
    int32_t local_2c;
    uint64_t local_28;
    void *local_20;
    uint8_t padding_40[4];
    int32_t local_14;
} __attribute__((aligned(16)));

struct struct22 {
    double *field_0;
    double *field_8;
    double *field_10;
    int32_t field_18;
    int32_t field_1c;
};

struct frame_of_func_41f8 {
    uint64_t local_130;
    uint64_t local_128;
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
    uint8_t local_b0[64];
    struct struct22 local_70;
    double local_50;
    double *local_48;
    struct struct22 *local_40;
    void *local_38;
    int32_t local_30;
    int32_t local_2c;
    char *local_28;
    uint8_t padding_272[32];
    uint8_t argument_0;
} __attribute__((aligned(16)));

struct frame_of_merge_lists {
    uint8_t padding_0[8];
    struct struct10 *local_18;
    struct struct10 *local_10;
    struct struct10 *local_8;
} __attribute__((aligned(16)));

struct frame_of_program_21 {
    uint8_t padding_0[60];
    int32_t local_44;
    int32_t local_40[10];
    int32_t local_18;
    int32_t local_14;
} __attribute__((aligned(64)));

struct struct25 {
    uint8_t padding_0[40];
    int64_t field_28;
};

struct frame_of_program_24 {
    struct struct25 local_60;
    char local_30[24];
    int32_t local_18;
    int32_t local_14;
} __attribute__((aligned(16)));

struct frame_of_program_25 {
    uint8_t padding_0[12];
    char local_54[68];
} __attribute__((aligned(16)));

struct frame_of_run_program {
    uint32_t local_60[16];
    int32_t *local_20;
    uint8_t padding_72[4];
    int32_t local_14;
    int8_t *local_10;
    uint8_t padding_88[4];
    int32_t local_4;
} __attribute__((aligned(16)));

struct struct24 {
    struct struct3 *items_0[1];
    int32_t field_8;
};

struct layout_of_data {
    uint8_t table_70f8[8];
    uint8_t table_7100[8];
    char *field_7108;
    int32_t *field_7110;
    int32_t *table_7118[4];
    struct struct24 table_7138[6];
    uint8_t padding_160[8];
    uint8_t table_71a0[312];
};

struct layout_of_data_3f0c {
    uint8_t table_3f0c[88];
    uint8_t table_3f64[24];
} __attribute__((aligned(4)));

struct layout_of_data_rel_ro_6db8 {
    char *table_6db8[7];
    char *field_6df0;
    int64_t field_6df8;
    int64_t table_6e00[7];
    char *field_6e38;
    double (*table_6e40[7])(void *, long double);
};

struct layout_of_rodata {
    uint8_t table_4708[108];
    uint8_t table_4774[401];
} __attribute__((aligned(8)));

struct struct1 {
    struct struct1 *items_0[1];
    struct struct1 *next;
    int32_t field_10;
    int32_t field_14;
};

struct struct2 {
    struct struct2 *link_0;
    struct struct2 *link_8;
    uint32_t field_10;
};

struct struct3 {
    struct struct3 *next;
    int32_t field_8;
    char text_c[1];
};

struct struct4 {
    void *(*callback_0)(uint64_t, uint64_t, void *);
    void (*callback_8)(void *);
};

struct struct5 {
    void *field_0;
    uint64_t field_8;
    uint64_t field_10;
};

struct struct7 {
    uint8_t *field_0;
    uint8_t *field_8;
    uint64_t field_10;
};

struct struct8 {
    void *field_0;
    uint64_t field_8;
    uint64_t field_10;
};

struct struct9 {
    uint64_t field_0;
    int32_t items_8[1];
};

struct struct10 {
    int32_t field_0;
    struct struct10 *next;
};

struct struct11 {
    char *field_0;
    char *field_8;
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
    uint32_t field_0;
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

struct struct23 {
    uint8_t padding_0[8];
    char *field_8;
};

extern const unsigned short **__ctype_b_loc(void);
extern int *__errno_location(void);
extern int _setjmp(struct __jmp_buf_tag *environment) __attribute__((returns_twice));
extern void *bsearch(const void *key, const void *items, size_t count, size_t size, int (*compare)(const void *, const void *));
extern void *calloc(size_t count, size_t size);
extern void free(void *memory);
extern _Noreturn void longjmp(struct __jmp_buf_tag *environment, int value);
extern int memcmp(const void *left, const void *right, size_t size);
extern void *memcpy(void *destination, const void *source, size_t size);
extern void *memmove(void *destination, const void *source, size_t size);
extern void *memset(void *destination, int byte, size_t size);
extern int printf(const char *format, ...);
extern int putchar(int c);
extern int puts(const char *text);
extern void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));
extern void *realloc(void *memory, size_t size);
extern int snprintf(char *buffer, size_t size, const char *format, ...);
extern double sqrt(double x);
extern char *strchr(const char *text, int c);
extern int strcmp(const char *left, const char *right);
extern char *strcpy(char *destination, const char *source);
extern size_t strlen(const char *text);
extern int strncmp(const char *left, const char *right, size_t length);
extern size_t strspn(const char *text, const char *characters);
extern double strtod(const char *text, char **end);
extern long strtol(const char *text, char **end, int base);

struct struct1 *avl_insert(struct struct1 *, struct struct1 *);
static void func_136c(struct struct1 *);
static int32_t func_13e4(struct struct1 *);
static struct struct1 *func_1420(struct struct1 *, int32_t);
struct struct2 *avl_walk(struct struct2 *, uint32_t, void (*)(uint64_t, uint64_t));
uint64_t base64_encode(uint8_t *, uint8_t *, uint64_t);
int32_t base64_decode(uint8_t *, char *);
int32_t run_program(int8_t *, int32_t, int32_t *);
int32_t format_date(char *, uint64_t, uint32_t);
static int32_t func_1d1c(int32_t);
int32_t map_add(char *, int32_t);
static struct struct3 *func_1e60(char *);
int32_t map_remove(char *);
int32_t channel_open(struct struct4 *, uint64_t, struct struct5 **);
char *apply_line(int32_t *, char *);
int32_t evaluate_expression(char *, uint32_t *);
static uint32_t func_2428(struct struct6 *);
static uint32_t func_2508(struct struct6 *);
static uint32_t func_2618(struct struct6 *);
uint32_t buffer_insert(struct struct7 *, uint8_t *, char *);
static int32_t func_28c8(struct struct7 *, uint64_t);
void buffer_release(struct struct8 *);
int32_t heap_pop(struct struct9 *, int32_t *);
struct struct10 *merge_lists(struct struct10 *, struct struct10 *);
int32_t *matrix_multiply(int32_t *, int32_t *, int32_t *, int32_t, int32_t, int32_t);
int32_t format_text(uint8_t *, uint64_t, char *, ...);
static void func_3198(struct struct11 *, char);
static void func_31e4(struct struct11 *, uint32_t, uint32_t, int32_t);
int32_t parse_header(struct struct12 *, uint8_t *, uint64_t);
int32_t clip_rect(struct struct14 *, struct struct13 *);
struct struct15 *add_sample(struct struct15 *, float);
double deviation(struct struct16 *);
char *largest_shape(int32_t *, int32_t, double *);
static double func_38e0(struct struct17 *);
static double func_3910(struct struct18 *);
static double func_393c(struct struct19 *);
int32_t rank_of(void *, uint64_t, void *);
static int32_t func_3a20(struct struct21 *, struct struct20 *);
uint32_t utf8_decode(uint8_t *, uint64_t, uint32_t *);
int32_t wildcard_match(char *, uint8_t *);
static uint64_t func_3e14(uint64_t) __attribute__((constructor(101)));
void program_20(int32_t);
static int32_t func_3eb4(int32_t);
int32_t program_21(int32_t, uint64_t);
static int32_t func_4010(int32_t *, int32_t);
static int32_t func_40c0(int32_t);
void program_22(uint32_t);
static double func_41f8(char *, ...);
static double func_42b0(char *, struct struct22 *);
void program_23(int32_t, struct struct23 *);
int32_t program_24(int32_t, uint64_t);
static void func_457c(char *, struct struct25 *);
static void func_45b4(struct struct25 *);
uint64_t *shift(uint64_t *, int32_t);
int32_t program_25(void);
void program_26(int32_t);
static void func_46c0(double);

static const struct layout_of_data_3f0c data_3f0c;
static struct layout_of_data data;

static const struct layout_of_data_3f0c data_3f0c = {
    .table_3f0c = {
        232, 11, 64, 249, 9, 17, 0, 145, 233, 11, 0, 249, 9, 1, 64, 185, 168, 131, 95, 184, 8, 1, 9, 11, 168,
        131, 31, 184, 232, 11, 64, 249, 169, 195, 159, 184, 10, 3, 128, 82, 42, 125, 10, 155, 41, 0, 0, 144,
        41, 33, 4, 145, 41, 1, 10, 139, 41, 9, 64, 249, 8, 1, 9, 235, 233, 23, 159, 26, 8, 0, 0, 240, 8, 161,
        57, 145, 8, 89, 105, 248, 232, 7, 0, 249, 5, 0, 0, 20,
    },
    .table_3f64 = {
        160, 131, 95, 184, 253, 123, 66, 169, 255, 195, 0, 145, 192, 3, 95, 214, 232, 7, 64, 249, 0, 1, 31,
        214,
    },
};

static struct layout_of_rodata rodata = {
    .table_4708 = {
        65, 66, 67, 68, 69, 70, 71, 72, 73, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89,
        90, 97, 98, 99, 100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 115, 116,
        117, 118, 119, 120, 121, 122, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 43, 47, 0, 0, 0, 0, 16, 0, 0, 0,
        48, 0, 0, 0, 100, 0, 0, 0, 152, 0, 0, 0, 204, 0, 0, 0, 244, 0, 0, 0, 52, 1, 0, 0, 100, 1, 0, 0, 140,
        1, 0, 0, 156, 1,
    },
    .table_4774 = "\037\034\037\036\037\036\037\037\036\037\036\037%s %04d-%02d-%02d %02d:%02d:%02d\000Thu\000Fri\000Sat\000Sun\000Mon\000Tue\000Wed\000 \t\000missing '='\000title\000%s\000cut"
        " short\000not a number\000out of range\000unknown option\000width\000offset\000verbose\0000123456789abcdef\000\000\000\030-DT\373!\t@\252LX\350"
        "z\266\333?none\000circle\000box\000triangle\000%s %d\n\000all\000end\000%d %d\n\000%g\n\000iiiiiiid\000  99999999999999999999999\000space\000%d %"
        "d %s\n\000a short label\000%s %ld\n\000the quick brown fox jumps over a lazy dog\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000nan\000same",
};
static _Thread_local int32_t thread_data = 5;

static const struct layout_of_data_rel_ro_6db8 data_rel_ro_6db8 = {
    .table_6db8 = { "Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed" },
    .field_6df0 = "width",
    .field_6df8 = 1,
    .table_6e00 = { 4096, (int64_t)"offset", -100, 100, (int64_t)"verbose", 0, 1 },
    .field_6e38 = "circle",
    .table_6e40 = {
        (double (*)(void *, long double))func_38e0, (double (*)(void *, long double))"box",
        (double (*)(void *, long double))func_3910, (double (*)(void *, long double))"triangle",
        (double (*)(void *, long double))func_393c, (double (*)(void *, long double))&data_3f0c,
        (double (*)(void *, long double))data_3f0c.table_3f64,
    },
};

static struct layout_of_data data = {
    .table_70f8 = { 3, 0, 0, 0, 1 },
    .table_7100 = { 4, 0, 0, 0, 1 },
    .field_7108 = "all",
    .field_7110 = (int32_t *)data.table_70f8,
    .table_7118 = {
        (int32_t *)&data.field_7108, (int32_t *)"end", (int32_t *)data.table_7100,
        (int32_t *)&data.field_7108,
    },
};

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

static inline long double float128_from_bits(unsigned __int128 bits)
{
    union { unsigned __int128 bits; long double value; } both = { .bits = bits };
    return both.value;
}

struct struct1 *avl_insert(struct struct1 *node, struct struct1 *node2)
{
    if (!node)
        return node2;
    int32_t v1 = node2->field_10;
    int32_t v2 = node->field_10;
    uint64_t v3 = v2 <= v1;
    struct struct1 *node3 = avl_insert(*(node->items_0 + v3), node2);
    *(node->items_0 + v3) = node3;
    func_136c(node);
    int32_t v4 = node3->field_14;
    if (v4 - func_13e4(*(node->items_0 + (v1 < v2))) <= 1)
        return node;
    int32_t v5 = func_13e4(*(node3->items_0 + (v1 < v2)));
    if (v5 > func_13e4(*(node3->items_0 + v3)))
        *(node->items_0 + v3) = func_1420(node3, v1 < v2);
    return func_1420(node, v2 <= v1);
}

static void func_136c(struct struct1 *node)
{
    int32_t v1 = func_13e4(node->items_0[0]);
    int32_t v2 = func_13e4(node->next);
    node->field_14 = (v1 <= v2 ? v2 : v1) + 1;
}

static int32_t func_13e4(struct struct1 *node)
{
    if (!node)
        return 0;
    return node->field_14;
}

static struct struct1 *func_1420(struct struct1 *node, int32_t a2)
{
    struct struct1 *node2 = *(node->items_0 + a2);
    *(node->items_0 + a2) = *(node2->items_0 + (a2 == 0));
    *(node2->items_0 + (a2 == 0)) = node;
    func_136c(node);
    func_136c(node2);
    return node2;
}

struct struct2 *avl_walk(struct struct2 *node, uint32_t a2, void (*callback)(uint64_t, uint64_t))
{
    if (!node)
        return node;
    avl_walk(node->link_0, a2 + 1, callback);
    callback(node->field_10, a2);
    return avl_walk(node->link_8, a2 + 1, callback);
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
        *p = *(rodata.table_4708 + (v3 >> 18));
        p[1] = rodata.table_4708[(v3 >> 12) & 0x3f];
        uint8_t v4;
        if (v1 + 1 >= a3)
            v4 = 61;
        else
            v4 = rodata.table_4708[(v3 >> 6) & 0x3f];
        p[2] = v4;
        uint8_t v5;
        if (v1 + 2 >= a3)
            v5 = 61;
        else
            v5 = rodata.table_4708[v3 & 0x3f];
        p[3] = v5;
        p += 4;
    }
    *p = 0;
    return p - a1;
}

int32_t base64_decode(uint8_t *a1, char *text)
{
    int32_t result = 0;
    int32_t v1 = 0;
    uint32_t v2 = 0;
    for (;;) {
        bool v3;
        if (!*text)
            v3 = 0;
        else
            v3 = *text != '=';
        if (!(v3 & 1))
            return result;
        char *match = strchr((const char *)rodata.table_4708, *text);
        if (!match)
            break;
        int32_t v4 = v1 + 6;
        v2 = ((uint64_t)match - (uint64_t)&rodata) | (v2 << 6);
        if (v4 < 8) {
            v1 = v4;
        } else {
            v1 -= 2;
            a1[result] = v2 >> (v1 & 0x1f);
            result++;
        }
        text++;
    }
    return -1;
}

int32_t run_program(int8_t *a1, int32_t a2, int32_t *a3)
{
    struct frame_of_run_program frame;

    frame.local_10 = a1;
    frame.local_14 = a2;
    frame.local_20 = a3;
    int32_t v1 = 0;
    int32_t v2 = 0;
    for (int32_t i = 200;; i--) {
        bool v3;
        if (i <= 0)
            v3 = 0;
        else
            v3 = v1 + 1 < frame.local_14;
        if (!(v3 & 1)) {
            frame.local_4 = -4;
            break;
        }
        int8_t v4 = frame.local_10[v1];
        int8_t v5 = frame.local_10[v1 + 1];
        if (v4 && v2 <= 1) {
            frame.local_4 = -1;
            break;
        }
        if (v2 == 16) {
            frame.local_4 = -2;
            break;
        }
        switch (v4) {
        case 0:
            *(frame.local_60 + v2) = v5;
            v1 += 2;
            v2++;
            continue;
        case 1: {
            int32_t v6 = v2 - 1;
            *(frame.local_60 + (v2 - 2)) += *(frame.local_60 + v6);
            v1 += 2;
            v2 = v6;
            continue;
        }
        case 2: {
            int32_t v7 = v2 - 1;
            *(frame.local_60 + (v2 - 2)) -= *(frame.local_60 + v7);
            v1 += 2;
            v2 = v7;
            continue;
        }
        case 3: {
            int32_t v8 = v2 - 1;
            *(frame.local_60 + (v2 - 2)) *= *(frame.local_60 + v8);
            v1 += 2;
            v2 = v8;
            continue;
        }
        case 4:
            *(frame.local_60 + v2) = *(frame.local_60 + (v2 - 1));
            v1 += 2;
            v2++;
            continue;
        case 5: {
            uint32_t v9 = *(frame.local_60 + (v2 - 1));
            *(frame.local_60 + (v2 - 1)) = *(frame.local_60 + (v2 - 2));
            *(frame.local_60 + (v2 - 2)) = v9;
            break;
        }
        case 6:
            v2--;
            v1 = !(*(frame.local_60 + v2) & 1) ? v1 + 2 : v5 & 0x1e;
            continue;
        case 7:
            *(frame.local_60 + (v2 - 1)) >>= v5 & 7;
            break;
        case 8:
            v1 += 2;
            v2--;
            continue;
        case 9:
            *frame.local_20 = *(frame.local_60 + (v2 - 1)) ^ (*(frame.local_60 + (v2 - 2)) << 8);
            frame.local_4 = v2;
            return frame.local_4;
        default:
            frame.local_4 = -3;
            return frame.local_4;
        }
        v1 += 2;
    }
    return frame.local_4;
}

int32_t format_date(char *buffer, uint64_t size, uint32_t a3)
{
    int32_t v1 = a3 / 86400;
    char *p = *(data_rel_ro_6db8.table_6db8 + v1 % 7);
    int32_t i = 1970;
    for (; v1 >= func_1d1c(i) + 365; i++)
        v1 = v1 - func_1d1c(i) - 365;
    int32_t j = 0;
    for (;;) {
        uint8_t v2 = *(rodata.table_4774 + j);
        bool v3;
        if (j == 1)
            v3 = func_1d1c(i) != 0;
        else
            v3 = 0;
        int32_t v4 = v2 + (v3 & 1);
        j++;
        if (v1 < v4)
            break;
        v1 -= v4;
    }
    return snprintf(buffer, size, "%s %04d-%02d-%02d %02d:%02d:%02d", p, i, j, v1 + 1, a3 % 86400 / 3600, (int32_t)(a3 % 86400 / 60) % 60, a3 % 86400 % 60);
}

static int32_t func_1d1c(int32_t a1)
{
    bool v1;
    if (a1 % 4)
        v1 = 0;
    else
        v1 = (a1 % 100) || a1 % 400 == 0;
    return v1 & 1;
}

int32_t map_add(char *text, int32_t a2)
{
    struct struct3 *node = func_1e60(text);
    if (!node->next) {
        node->next = calloc(1, strlen(text) + 17);
        if (!node->next)
            return -1;
        strcpy(node->next->text_c, text);
    }
    struct struct3 *node2 = node->next;
    int32_t result = node2->field_8 + a2;
    node2->field_8 = result;
    return result;
}

static struct struct3 *func_1e60(char *right)
{
    uint32_t v1 = 5381;
    for (char *p = right; *p; p++)
        v1 = v1 * 33 + *p;
    struct struct3 *node = (struct struct3 *)(data.table_7138[0].items_0 + v1 % 13);
    for (;;) {
        bool v2;
        if (!node->next)
            v2 = 0;
        else
            v2 = strcmp((char *)node->next + 12, right) != 0;
        if (!(v2 & 1))
            break;
        node = node->next;
    }
    return node;
}

int32_t map_remove(char *text)
{
    struct struct3 *node = func_1e60(text);
    struct struct3 *memory = node->next;
    if (!memory)
        return -1;
    int32_t result = memory->field_8;
    node->next = memory->next;
    free(memory);
    return result;
}

int32_t channel_open(struct struct4 *a1, uint64_t size, struct struct5 **a3)
{
    if (!size || size > 64)
        return -22;
    struct struct5 *p = a1->callback_0(24, size, a3);
    int32_t result;
    if (!p) {
        result = -1;
    } else {
        p->field_0 = (void *)((uint64_t (*)(uint64_t))a1->callback_0)(size);
        if (!p->field_0) {
            result = -2;
        } else {
            p->field_8 = ((uint64_t (*)(uint64_t))a1->callback_0)(size * 2);
            if (p->field_8) {
                memset(p->field_0, 42, size);
                p->field_10 = size;
                *a3 = p;
                return 0;
            }
            a1->callback_8(p->field_0);
            result = -3;
        }
        a1->callback_8(p);
    }
    *a3 = NULL;
    return result;
}

char *apply_line(int32_t *a1, char *text)
{
    struct frame_of_apply_line frame;

    frame.local_20 = a1;
    frame.local_28 = text;
    uint64_t length = strspn(frame.local_28, " \t");
    frame.local_28 += length;
    if (!*frame.local_28 || *frame.local_28 == '#') {
        frame.local_18 = NULL;
    } else {
        frame.local_30 = strchr(frame.local_28, 61);
        if (!frame.local_30) {
            frame.local_18 = "missing '='";
        } else {
            frame.local_38 = frame.local_30 - frame.local_28;
            if (frame.local_38 == 5 && !strncmp(frame.local_28, "title", 5)) {
                frame.local_18 = snprintf((char *)(frame.local_20 + 3), 12, "%s", frame.local_30 + 1) > 11 ? (char *)"cut short" : NULL;
            } else {
                frame.local_40 = 0;
                for (;;) {
                    if (frame.local_40 > 2) {
                        frame.local_18 = "unknown option";
                        return frame.local_18;
                    }
                    uint64_t length2 = strlen(*(char **)(&data_rel_ro_6db8.field_6df0 + frame.local_40 * 3));
                    if (length2 == frame.local_38) {
                        int32_t order = memcmp(frame.local_28, *(char **)(&data_rel_ro_6db8.field_6df0 + frame.local_40 * 3), frame.local_38);
                        if (!order)
                            break;
                    }
                    frame.local_40++;
                }
                errno = 0;
                int64_t v1 = strtol(frame.local_30 + 1, &frame.local_48, 0);
                if (errno || frame.local_48 - 1 == frame.local_30 || *frame.local_48) {
                    frame.local_18 = "not a number";
                } else if (v1 >= *(int64_t *)(&data_rel_ro_6db8.field_6df8 + frame.local_40 * 3) && v1 <= *(data_rel_ro_6db8.table_6e00 + frame.local_40 * 3)) {
                    frame.local_20[frame.local_40] = v1;
                    frame.local_18 = NULL;
                } else {
                    frame.local_18 = "out of range";
                }
            }
        }
    }
    return frame.local_18;
}

int32_t evaluate_expression(char *text, uint32_t *a2)
{
    struct frame_of_evaluate_expression frame;

    frame.local_18 = text;
    frame.local_20 = a2;
    frame.local_30.field_0 = frame.local_18;
    frame.local_30.field_8 = 0;
    uint32_t v1 = func_2428(&frame.local_30);
    *frame.local_20 = v1;
    if (!*frame.local_30.field_0)
        return frame.local_30.field_8;
    return 3;
}

static uint32_t func_2428(struct struct6 *a1)
{
    uint32_t result = func_2508(a1);
    for (;;) {
        bool v1;
        if (*a1->field_0 == '+')
            v1 = 1;
        else
            v1 = *a1->field_0 == '-';
        if (!(v1 & 1))
            break;
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        char c = *p;
        uint32_t v2 = func_2508(a1);
        result = c != '+' ? result - v2 : result + v2;
    }
    return result;
}

static uint32_t func_2508(struct struct6 *a1)
{
    uint32_t result = func_2618(a1);
    for (;;) {
        bool v1;
        if (*a1->field_0 == '*')
            v1 = 1;
        else
            v1 = *a1->field_0 == '/';
        if (!(v1 & 1))
            break;
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        char c = *p;
        uint32_t v2 = func_2618(a1);
        if (c == '/' && !v2)
            a1->field_8 = 2;
        else if (c == '*')
            result *= v2;
        else
            result = !v2 ? 0 : result / v2;
    }
    return result;
}

static uint32_t func_2618(struct struct6 *a1)
{
    if (*a1->field_0 == '-') {
        a1->field_0++;
        return -func_2618(a1);
    }
    if (*a1->field_0 == '(') {
        a1->field_0++;
        uint32_t result = func_2428(a1);
        if (*a1->field_0 == ')')
            a1->field_0++;
        else
            a1->field_8 = 1;
        return result;
    }
    if (*a1->field_0 < '0' || *a1->field_0 > '9')
        a1->field_8 = 1;
    uint32_t result2 = 0;
    for (;;) {
        bool v1;
        if (*a1->field_0 < '0')
            v1 = 0;
        else
            v1 = *a1->field_0 <= '9';
        if (!(v1 & 1))
            break;
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        result2 = *p + result2 * 10 - 48;
    }
    return result2;
}

uint32_t buffer_insert(struct struct7 *a1, uint8_t *a2, char *text)
{
    uint64_t length = strlen(text);
    if (a1->field_8 < a2 || func_28c8(a1, (uint64_t)a1->field_8 + length + 1))
        return -1;
    memmove((void *)((uint64_t)a1->field_0 + (uint64_t)a2 + length), (const void *)((uint64_t)a1->field_0 + (uint64_t)a2), a1->field_8 - a2);
    memcpy((void *)((uint64_t)a1->field_0 + (uint64_t)a2), text, length);
    a1->field_8 += length;
    *(uint8_t *)((uint64_t)a1->field_0 + (uint64_t)a1->field_8) = 0;
    return 0;
}

static int32_t func_28c8(struct struct7 *a1, uint64_t a2)
{
    uint64_t size;
    if (!a1->field_10)
        size = 8;
    else
        size = a1->field_10;
    if (a1->field_10 < a2) {
        while (size < a2)
            size <<= 1;
        uint8_t *block = realloc(a1->field_0, size);
        if (!block)
            return -1;
        a1->field_0 = block;
        a1->field_10 = size;
    }
    return 0;
}

void buffer_release(struct struct8 *a1)
{
    free(a1->field_0);
    a1->field_0 = NULL;
    a1->field_8 = 0;
    a1->field_10 = 0;
}

int32_t heap_pop(struct struct9 *a1, int32_t *a2)
{
    bool v1;
    if (!a1->field_0) {
        v1 = 0;
    } else {
        *a2 = a1->items_8[0];
        uint64_t v2 = a1->field_0 - 1;
        a1->field_0 = v2;
        int32_t v3 = a1->items_8[v2];
        uint64_t v4 = 0;
        for (;;) {
            uint64_t v5 = v4 * 2 + 1;
            if (a1->field_0 <= v5)
                break;
            uint64_t v6 = v4 * 2 + 2;
            if (a1->field_0 > v6)
                v5 = a1->items_8[v5] <= a1->items_8[v6] ? v5 : v6;
            if (a1->items_8[v5] >= v3)
                break;
            a1->items_8[v4] = a1->items_8[v5];
            v4 = v5;
        }
        a1->items_8[v4] = v3;
        v1 = 1;
    }
    return v1 & 1;
}

struct struct10 *merge_lists(struct struct10 *node, struct struct10 *node2)
{
    struct frame_of_merge_lists frame;

    frame.local_8 = node;
    frame.local_10 = node2;
    frame.local_18 = NULL;
    struct struct10 **p = &frame.local_18;
    for (;;) {
        bool v1;
        if (!frame.local_8)
            v1 = 0;
        else
            v1 = frame.local_10 != NULL;
        if (!(v1 & 1))
            break;
        if (frame.local_8->field_0 <= frame.local_10->field_0) {
            *p = frame.local_8;
            frame.local_8 = frame.local_8->next;
        } else {
            *p = frame.local_10;
            frame.local_10 = frame.local_10->next;
        }
        p = &(*p)->next;
    }
    struct struct10 *node3;
    if (!frame.local_8)
        node3 = frame.local_10;
    else
        node3 = frame.local_8;
    *p = node3;
    return frame.local_18;
}

int32_t *matrix_multiply(int32_t *a1, int32_t *a2, int32_t *a3, int32_t count, int32_t count2, int32_t count3)
{
    for (int32_t i = 0; i < count; i++) {
        for (int32_t j = 0; j < count3; j++) {
            int32_t v1 = a1[i * count3 + j];
            for (int32_t k = 0; k < count2; k++)
                v1 += a2[i * count2 + k] * a3[k * count3 + j];
            a1[i * count3 + j] = v1;
        }
    }
    return a1;
}

int32_t format_text(uint8_t *a1, uint64_t a2, char *text, ...)
{
    struct frame_of_format_text frame;
    va_list unnamed;
    va_start(unnamed, text);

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
    frame.local_b0 = bits_of_float128(x8);
    frame.local_a8 = bits_of_float128(x8) >> 64;
    frame.local_c0 = bits_of_float128(x7);
    frame.local_b8 = bits_of_float128(x7) >> 64;
    frame.local_d0 = bits_of_float128(x6);
    frame.local_c8 = bits_of_float128(x6) >> 64;
    frame.local_e0 = bits_of_float128(x5);
    frame.local_d8 = bits_of_float128(x5) >> 64;
    frame.local_f0 = bits_of_float128(x4);
    frame.local_e8 = bits_of_float128(x4) >> 64;
    frame.local_100 = bits_of_float128(x3);
    frame.local_f8 = bits_of_float128(x3) >> 64;
    frame.local_110 = bits_of_float128(x2);
    frame.local_108 = bits_of_float128(x2) >> 64;
    frame.local_120 = bits_of_float128(x);
    frame.local_118 = bits_of_float128(x) >> 64;
    frame.local_a0[4] = v5;
    frame.local_a0[3] = v4;
    frame.local_a0[2] = v3;
    frame.local_a0[1] = v2;
    frame.local_a0[0] = v1;
    frame.local_28 = a1;
    frame.local_30 = a2;
    frame.local_38 = text;
    frame.local_48[0] = frame.local_28;
    frame.local_48[1] = frame.local_28 + (frame.local_30 - 1);
    frame.local_4c = -128;
    frame.local_50 = -40;
    frame.local_58 = frame.local_a0;
    frame.local_60 = &frame.local_78;
    frame.local_68 = frame.argument_0;
    for (; *frame.local_38; frame.local_38++) {
        if (*frame.local_38 == '%') {
            frame.local_6c = 0;
            for (;;) {
                char *p = frame.local_38;
                frame.local_38 = p + 1;
                bool v6;
                if (p[1] < '0')
                    v6 = 0;
                else
                    v6 = *frame.local_38 <= '9';
                if (!(v6 & 1))
                    break;
                frame.local_6c = *frame.local_38 + frame.local_6c * 10 - 48;
            }
            if (*frame.local_38 == 'd') {
                int32_t v7 = frame.local_50;
                char **p2;
                if (v7 >= 0) {
                    p2 = frame.local_68;
                    frame.local_68 = p2 + 1;
                } else {
                    frame.local_50 = v7 + 8;
                    if (v7 + 8 > 0) {
                        p2 = frame.local_68;
                        frame.local_68 = p2 + 1;
                    } else {
                        p2 = (char **)((uint8_t *)frame.local_60 + v7);
                    }
                }
                frame.local_70 = *(int32_t *)p2;
                if (frame.local_70 < 0)
                    func_3198((struct struct11 *)frame.local_48, '-');
                int32_t v8;
                if (frame.local_70 >= 0)
                    v8 = frame.local_70;
                else
                    v8 = -frame.local_70;
                func_31e4((struct struct11 *)frame.local_48, v8, 10, frame.local_6c);
            } else if (*frame.local_38 == 'x') {
                int32_t v9 = frame.local_50;
                char **p3;
                if (v9 < 0) {
                    frame.local_50 = v9 + 8;
                    if (v9 + 8 <= 0) {
                        p3 = (char **)((uint8_t *)frame.local_60 + v9);
                        func_31e4((struct struct11 *)frame.local_48, *(int32_t *)p3, 16, frame.local_6c);
                        continue;
                    }
                }
                p3 = frame.local_68;
                frame.local_68 = p3 + 1;
                func_31e4((struct struct11 *)frame.local_48, *(int32_t *)p3, 16, frame.local_6c);
            } else if (*frame.local_38 == 's') {
                int32_t v10 = frame.local_50;
                char **p4;
                if (v10 >= 0) {
                    p4 = frame.local_68;
                    frame.local_68 = p4 + 1;
                } else {
                    frame.local_50 = v10 + 8;
                    if (v10 + 8 > 0) {
                        p4 = frame.local_68;
                        frame.local_68 = p4 + 1;
                    } else {
                        p4 = (char **)((uint8_t *)frame.local_60 + v10);
                    }
                }
                frame.local_78 = *p4;
                while (*frame.local_78) {
                    func_3198((struct struct11 *)frame.local_48, *frame.local_78);
                    frame.local_78++;
                }
            } else {
                if (!*frame.local_38)
                    break;
                func_3198((struct struct11 *)frame.local_48, *frame.local_38);
            }
        } else {
            func_3198((struct struct11 *)frame.local_48, *frame.local_38);
        }
    }
    *frame.local_48[0] = 0;
    return *(int32_t *)frame.local_48 - *(int32_t *)&frame.local_28;
}

static void func_3198(struct struct11 *a1, char c)
{
    if (a1->field_8 > a1->field_0) {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        *p = c;
    }
}

static void func_31e4(struct struct11 *a1, uint32_t a2, uint32_t a3, int32_t a4)
{
    struct frame_of_func_31e4 frame;

    frame.local_18 = a1;
    frame.local_1c = a2;
    frame.local_20 = a3;
    frame.local_24 = a4;
    int32_t i = 0;
    do {
        uint32_t v1 = frame.local_1c;
        uint32_t v2 = frame.local_20;
        char c = "0123456789abcdef\000\000"[v1 - (!v2 ? 0 : v1 / v2) * v2];
        *(frame.local_30 + i) = c;
        uint32_t v3 = frame.local_20;
        frame.local_1c = !v3 ? 0 : frame.local_1c / v3;
        i++;
    } while (frame.local_1c);
    for (;;) {
        int32_t v4 = frame.local_24;
        frame.local_24 = v4 - 1;
        if (i >= v4)
            break;
        func_3198(frame.local_18, '0');
    }
    while (i) {
        i--;
        func_3198(frame.local_18, *(frame.local_30 + i));
    }
}

int32_t parse_header(struct struct12 *a1, uint8_t *a2, uint64_t a3)
{
    if (a3 < 8)
        return -1;
    a1->field_0 = (a1->field_0 & 0xfff8) | (*a2 >> 5);
    if (!(a1->field_0 & 7))
        return -2;
    a1->field_0 = (a1->field_0 & 0xfff7) | (((*a2 >> 4) & 1) << 3);
    a1->field_0 = (a1->field_0 & 0xf) | ((a2[1] | ((*a2 & 0xf) << 8)) << 4);
    a1->field_2 = a2[3] | (a2[2] << 8);
    a1->field_4 = (a2[5] << 16) | (a2[4] << 24) | (a2[6] << 8) | a2[7];
    if (a1->field_2 > a3 - 8)
        return -3;
    a1->field_8 = a2 + 8;
    return a1->field_2 + 8;
}

int32_t clip_rect(struct struct14 *a1, struct struct13 *a2)
{
    int32_t v1;
    if (a1->field_0 <= a2->field_0)
        v1 = a2->field_0;
    else
        v1 = a1->field_0;
    int32_t v2;
    if (a1->field_2 <= a2->field_2)
        v2 = a2->field_2;
    else
        v2 = a1->field_2;
    int16_t v3 = a1->field_2;
    uint16_t v4 = a1->field_6;
    int32_t v5 = a1->field_0 + a1->field_4;
    if (v5 > a2->field_0 + a2->field_4)
        v5 = a2->field_0 + a2->field_4;
    int32_t v6 = v3 + v4;
    if (v6 > a2->field_2 + a2->field_6)
        v6 = a2->field_2 + a2->field_6;
    if (v5 <= v1 || v2 >= v6)
        return 0;
    a1->field_0 = v1;
    a1->field_2 = v2;
    a1->field_4 = v5 - v1;
    a1->field_6 = v6 - v2;
    return a1->field_4 * a1->field_6;
}

struct struct15 *add_sample(struct struct15 *a1, float a2)
{
    if (!__builtin_isnan(a2)) {
        uint32_t v1 = a1->field_0;
        a1->field_0 = v1 + 1;
        if (!v1) {
            a1->field_1c = a2;
            a1->field_18 = a2;
        }
        if (a2 < a1->field_18)
            a1->field_18 = a2;
        float x = a1->field_1c;
        if (a2 != x && x <= a2)
            a1->field_1c = a2;
        double x2 = a2 - a1->field_8;
        a1->field_8 += x2 / a1->field_0;
        a1->field_10 = __builtin_fma(x2, a2 - a1->field_8, a1->field_10);
    }
    return a1;
}

double deviation(struct struct16 *a1)
{
    if (a1->field_0 > 1)
        return sqrt(a1->field_10 / (a1->field_0 - 1));
    return 0.0;
}

char *largest_shape(int32_t *a1, int32_t count, double *a3)
{
    *a3 = 0.0;
    double x = 0.0;
    double x2 = 0.0;
    char *p = "none";
    for (int32_t i = 0; i < count; i++) {
        int32_t *p2 = a1 + i * 4L;
        if (*p2 >= 0 && *p2 < 3) {
            x = (*(data_rel_ro_6db8.table_6e40 + *p2 * 2L))(p2, float128_from_bits(bits_of_float64(x)));
            *a3 += x;
            if (x != x2 && x2 <= x) {
                x2 = x;
                p = *(char **)(&data_rel_ro_6db8.field_6e38 + *p2 * 2L);
            }
        }
    }
    return p;
}

static double func_38e0(struct struct17 *a1)
{
    return 3.141592653589793 * a1->field_8 * a1->field_8;
}

static double func_3910(struct struct18 *a1)
{
    return (double)a1->field_8 * a1->field_c;
}

static double func_393c(struct struct19 *a1)
{
    return 0.4330127018922193 * a1->field_8 * a1->field_8;
}

int32_t rank_of(void *items, uint64_t count, void *key)
{
    qsort(items, count, 12, (int (*)(const void *, const void *))func_3a20);
    void *p = bsearch(key, items, count, 12, (int (*)(const void *, const void *))func_3a20);
    return !p ? 0 : (int64_t)((uint64_t)p - (uint64_t)items) / 12 + 1;
}

static int32_t func_3a20(struct struct21 *a1, struct struct20 *a2)
{
    if (a1->field_0 == a2->field_0)
        return strcmp((char *)a1 + 4, (char *)a2 + 4);
    return a1->field_0 <= a2->field_0 ? 1 : -1;
}

uint32_t utf8_decode(uint8_t *a1, uint64_t a2, uint32_t *a3)
{
    if (!a2)
        return 0;
    if (*a1 < 128) {
        *a3 = *a1;
        return 1;
    }
    uint32_t v1;
    uint32_t result;
    uint8_t v2;
    if ((*a1 & 0xe0) == 192) {
        v1 = 128;
        result = 2;
        v2 = *a1 & 0x1f;
    } else if ((*a1 & 0xf0) == 224) {
        v1 = 2048;
        result = 3;
        v2 = *a1 & 0xf;
    } else {
        if ((*a1 & 0xf8) != 240)
            return -1;
        v1 = 0x10000;
        result = 4;
        v2 = *a1 & 7;
    }
    if (result > a2)
        return -2;
    uint32_t v3 = v2;
    for (uint64_t i = 1; result > i; i++) {
        if ((a1[i] & 0xc0) != 128)
            return -1;
        v3 = (a1[i] & 0x3f) | (v3 << 6);
    }
    if (v3 < v1 || v3 >= 0x110000 || (v3 >= 0xd800 && v3 < 0xe000))
        return -3;
    *a3 = v3;
    return result;
}

int32_t wildcard_match(char *text, uint8_t *a2)
{
    uint8_t *p = NULL;
    char *p2 = NULL;
    while (*a2) {
        char *p3 = text + 1;
        if (*text == '*') {
            p = a2;
            p2 = text;
        } else if (*text == '?' || *text == *a2) {
            a2++;
        } else {
            if (!p2)
                return 0;
            p++;
            a2 = p;
            p3 = p2 + 1;
        }
        text = p3;
    }
    while (*text == '*')
        text++;
    return *text == 0;
}

static uint64_t func_3e14(uint64_t a1)
{
    *(int32_t *)(data.table_7100 + 4) = 9;
    return a1;
}

void program_20(int32_t count)
{
    for (int32_t i = 0; i <= count; i++) {
        char *p = (&data.field_7108)[i * 3L];
        printf("%s %d\n", p, func_3eb4(i));
    }
}

static int32_t func_3eb4(int32_t a1)
{
    int32_t result = thread_data;
    thread_data = result + 1;
    int32_t *p = (&data.field_7110)[a1 * 3L];
    for (;;) {
        int32_t *p2 = p + 1;
        result += *p;
        switch (p2 == *(data.table_7118 + a1 * 3L)) {
        case 0:
            p = p2;
            break;
        case 1:
            return result;
        }
    }
    return result;
}

int32_t program_21(int32_t a1, uint64_t a2)
{
    struct frame_of_program_21 frame;

    void *volatile kept_for_longjmp = &frame;
    frame.local_18 = a1;
    *(uint64_t *)(frame.local_40 + 8) = a2;
    frame.local_40[0] = frame.local_18;
    frame.local_40[1] = 2;
    frame.local_40[2] = 3;
    int32_t v1 = _setjmp((struct __jmp_buf_tag *)data.table_71a0);
    if (!v1)
        func_4010(frame.local_40, 3);
    int32_t v2 = func_4010(frame.local_40, 2);
    frame.local_44 = v2;
    int32_t v3 = func_40c0(frame.local_18 + 9);
    printf("%d %d\n", frame.local_44, v3);
    return frame.local_14;
}

static int32_t func_4010(int32_t *a1, int32_t count)
{
    int32_t value = (uint64_t)a1 % 64 == 0;
    for (int32_t i = 0; i < count; i++)
        value += a1[i];
    if (count == 3)
        longjmp((struct __jmp_buf_tag *)data.table_71a0, value);
    return value;
}

static int32_t func_40c0(int32_t a1)
{
    struct frame_of_func_40c0 frame;

    frame.local_14 = a1;
    int32_t v1 = frame.local_14;
    frame.local_20 = &frame;
    int32_t *p = __builtin_alloca(((((uint64_t)(uint32_t)v1 << 2) + 15) & ~0xf) + 512);
    frame.local_38 = p + 64;
    frame.local_28 = (uint32_t)v1;
    frame.local_2c = 0;
    while (frame.local_14 > frame.local_2c) {
        frame.local_38[frame.local_2c] = frame.local_2c * frame.local_2c;
        frame.local_2c++;
    }
    int32_t *p2 = frame.local_38;
    int32_t v2 = p2[frame.local_14 / 2];
    return p2[frame.local_14 - 1] + v2;
}

void program_22(uint32_t a1)
{
    printf("%g\n", func_41f8("iiiiiiid" + 6, (uint64_t)a1, 2.5));
    printf("%g\n", func_41f8("iiiiiiid", (uint64_t)a1, 2UL, 3UL, 4UL, 5UL, 6UL, 7UL, 0.5));
}

static double func_41f8(char *text, ...)
{
    struct frame_of_func_41f8 frame;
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
    frame.local_c0 = bits_of_float128(x8);
    frame.local_b8 = bits_of_float128(x8) >> 64;
    frame.local_d0 = bits_of_float128(x7);
    frame.local_c8 = bits_of_float128(x7) >> 64;
    frame.local_e0 = bits_of_float128(x6);
    frame.local_d8 = bits_of_float128(x6) >> 64;
    frame.local_f0 = bits_of_float128(x5);
    frame.local_e8 = bits_of_float128(x5) >> 64;
    frame.local_100 = bits_of_float128(x4);
    frame.local_f8 = bits_of_float128(x4) >> 64;
    frame.local_110 = bits_of_float128(x3);
    frame.local_108 = bits_of_float128(x3) >> 64;
    frame.local_120 = bits_of_float128(x2);
    frame.local_118 = bits_of_float128(x2) >> 64;
    frame.local_130 = bits_of_float128(x);
    frame.local_128 = bits_of_float128(x) >> 64;
    *(uint64_t *)(frame.local_b0 + 56) = v7;
    *(uint64_t *)(frame.local_b0 + 48) = v6;
    *(uint64_t *)(frame.local_b0 + 40) = v5;
    *(uint64_t *)(frame.local_b0 + 32) = v4;
    *(uint64_t *)(frame.local_b0 + 24) = v3;
    *(uint64_t *)(frame.local_b0 + 16) = v2;
    *(uint64_t *)(frame.local_b0 + 8) = v1;
    frame.local_28 = text;
    frame.local_2c = -128;
    frame.local_30 = -56;
    frame.local_38 = frame.local_b0;
    frame.local_40 = &frame.local_70;
    frame.local_48 = (double *)&frame.argument_0;
    char *p = frame.local_28;
    __builtin_memmove(&frame.local_70, &frame.local_48, 32);
    frame.local_50 = func_42b0(p, &frame.local_70);
    return frame.local_50;
}

static double func_42b0(char *text, struct struct22 *a2)
{
    double result = 0.0;
    double x;
    for (; *text; result = __builtin_fma(result, 2.0, x), text++) {
        if (*text == 'i') {
            int32_t v1 = a2->field_18;
            double *p;
            if (v1 < 0) {
                a2->field_18 = v1 + 8;
                if (v1 + 8 <= 0) {
                    p = (double *)((uint8_t *)a2->field_8 + v1);
                    x = (double)*(int32_t *)p;
                    continue;
                }
            }
            p = a2->field_0;
            a2->field_0 = p + 1;
            x = (double)*(int32_t *)p;
        } else {
            int32_t v2 = a2->field_1c;
            double *p2;
            if (v2 < 0) {
                a2->field_1c = v2 + 16;
                if (v2 + 16 <= 0) {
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

void program_23(int32_t a1, struct struct23 *a2)
{
    char *text;
    if (a1 < 6)
        text = "  99999999999999999999999";
    else
        text = a2->field_8;
    errno = 0;
    int64_t v1 = strtol(text, NULL, 10);
    unsigned short *p = (unsigned short *)*__ctype_b_loc();
    if ((p[text[a1]] >> 13) & 1)
        puts("space");
    printf("%d %d %s\n", v1 > 0, errno == 34, text);
}

int32_t program_24(int32_t a1, uint64_t a2)
{
    struct frame_of_program_24 frame;

    frame.local_18 = a1;
    *(uint64_t *)(frame.local_30 + 16) = a2;
    __builtin_memcpy(frame.local_30, "a short label", 14);
    frame.local_60.field_28 = frame.local_18;
    func_457c(frame.local_30, &frame.local_60);
    func_45b4(&frame.local_60);
    func_457c(frame.local_30 + frame.local_18, &frame.local_60);
    return frame.local_14;
}

static void func_457c(char *text, struct struct25 *a2)
{
    printf("%s %ld\n", text, a2->field_28);
}

static void func_45b4(struct struct25 *destination)
{
    memset(destination, 0, 48);
}

uint64_t *shift(uint64_t *a1, int32_t a2)
{
    __builtin_memmove((uint8_t *)a1 + a2, a1, 32);
    return a1;
}

int32_t program_25(void)
{
    struct frame_of_program_25 frame;

    memcpy(frame.local_54, "the quick brown fox jumps over a lazy dog\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000", 64);
    shift((uint64_t *)frame.local_54, 3);
    puts(frame.local_54);
    return *(int32_t *)(frame.local_54 + 64);
}

void program_26(int32_t a1)
{
    func_46c0(a1 + 0.5);
    func_46c0(strtod("nan", NULL));
}

static void func_46c0(double a1)
{
    if (a1 == 1.5)
        puts("same");
    putchar(46);
}
