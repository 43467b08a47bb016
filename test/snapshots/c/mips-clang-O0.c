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
struct struct8;

struct frame_of_apply_line {
    uint8_t padding_0[4];
    char *local_24;
    uint32_t local_20;
    uint32_t local_1c;
    char *local_18;
    char *local_14;
    int32_t *local_10;
    char *local_c;
} __attribute__((aligned(8)));

struct frame_of_buffer_release {
    int32_t local_18[3];
    void **local_c;
} __attribute__((aligned(8)));

struct struct5 {
    char *field_0;
    int32_t field_4;
};

struct frame_of_evaluate_expression {
    struct struct5 local_18;
    int32_t *local_10;
    char *local_c;
} __attribute__((aligned(8)));

struct struct9 {
    char *field_0;
    char *field_4;
};

struct frame_of_format_text {
    struct struct9 local_20;
    uint8_t padding_8[4];
    char *local_14;
    int32_t local_10;
    char *local_c;
    uint8_t padding_24[20];
    char *argument_c;
    uint8_t argument_10[512];
} __attribute__((aligned(8)));

struct frame_of_func_3a5c {
    uint8_t local_28;
    uint8_t padding_1[2];
    char local_25;
    uint8_t local_24[12];
    int32_t local_18;
    uint32_t local_14;
    char *local_10;
    struct struct9 *local_c;
} __attribute__((aligned(8)));

struct frame_of_func_51ac {
    uint8_t local_20[4];
    int32_t *local_1c;
    int32_t local_18;
    int32_t local_14;
    void *local_10;
    int32_t local_c;
} __attribute__((aligned(8)));

struct frame_of_func_53b8 {
    uint8_t padding_0[4];
    int32_t argument_4[3];
    uint8_t argument_10[24];
} __attribute__((aligned(8)));

struct frame_of_merge_lists {
    uint8_t padding_0[4];
    struct struct8 *local_14;
    struct struct8 *local_10;
    struct struct8 *local_c;
} __attribute__((aligned(8)));

struct frame_of_program_21 {
    uint8_t padding_0[56];
    int32_t local_48;
    uint8_t padding_60[4];
    int32_t local_40[12];
    int32_t local_10;
    int32_t local_c;
} __attribute__((aligned(64)));

struct struct23 {
    uint8_t padding_0[20];
    int32_t field_14;
};

struct frame_of_program_24 {
    uint8_t padding_0[4];
    struct struct23 local_3c;
    char local_24[20];
    int32_t local_10;
    int32_t local_c;
} __attribute__((aligned(8)));

struct frame_of_program_25 {
    uint8_t padding_0[20];
    char local_4c[68];
} __attribute__((aligned(8)));

struct frame_of_run_program {
    int32_t local_60;
    int32_t local_5c;
    int32_t local_58[16];
    int32_t *local_18;
    int32_t local_14;
    char *local_10;
    int32_t local_c;
} __attribute__((aligned(8)));

struct frame_of_shift {
    uint8_t local_30[32];
    int32_t local_10;
    char *local_c;
} __attribute__((aligned(8)));

struct struct22 {
    struct struct22 *next;
};

struct layout_of_data {
    uint8_t table_6db0[8];
    uint8_t table_6db8[8];
    char *field_6dc0;
    int32_t *field_6dc4;
    int32_t *table_6dc8[46];
    struct struct22 table_6e80[16];
    uint8_t table_6ec0[240];
} __attribute__((aligned(16)));

struct layout_of_data_4f04 {
    uint8_t table_4f04[112];
    uint8_t table_4f74[44];
} __attribute__((aligned(4)));

struct layout_of_data_rel_ro_6d50 {
    char *table_6d50[7];
    char *field_6d6c;
    int32_t field_6d70;
    int32_t table_6d74[7];
    char *field_6d90;
    double (*table_6d94[7])(void *);
};

struct layout_of_rodata {
    uint8_t table_5b48[108];
    uint8_t table_5bb4[402];
} __attribute__((aligned(8)));

struct struct1 {
    struct struct1 *items_0[1];
    struct struct1 *next;
    int32_t field_8;
    int32_t field_c;
};

struct struct2 {
    struct struct2 *link_0;
    struct struct2 *link_4;
    int32_t field_8;
};

struct struct3 {
    void *(*callback_0)(int32_t, int32_t, void *);
    void (*callback_4)(void *);
};

struct struct4 {
    void *field_0;
    int32_t field_4;
    uint32_t field_8;
};

struct struct6 {
    uint8_t *field_0;
    uint8_t *field_4;
    uint32_t field_8;
};

struct struct7 {
    uint32_t field_0;
    int32_t items_4[1];
};

struct struct8 {
    int32_t field_0;
    struct struct8 *next;
};

struct struct10 {
    uint16_t field_0;
    uint16_t field_2;
    int32_t field_4;
    uint8_t *field_8;
};

struct struct11 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct12 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct13 {
    int32_t field_0;
    double field_8;
    double field_10;
    float field_18;
    float field_1c;
};

struct struct14 {
    uint32_t field_0;
    uint8_t padding_4[12];
    double field_10;
};

struct struct15 {
    uint8_t padding_0[8];
    double field_8;
};

struct struct16 {
    uint8_t padding_0[8];
    float field_8;
    float field_c;
};

struct struct17 {
    uint8_t padding_0[8];
    int32_t field_8;
};

struct struct18 {
    int32_t field_0;
    char text_4[1];
};

struct struct19 {
    int32_t field_0;
    char text_4[1];
};

struct struct20 {
    double field_0;
    int32_t items_8[1];
};

struct struct21 {
    uint8_t padding_0[4];
    char *field_4;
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
static void func_d28(struct struct1 *);
static int32_t func_de8(struct struct1 *);
static struct struct1 *func_e5c(struct struct1 *, int32_t);
int32_t avl_walk(struct struct2 *, int32_t, void (*)(int32_t, int32_t));
int32_t base64_encode(uint8_t *, uint8_t *, uint32_t);
int32_t base64_decode(uint8_t *, char *);
uint64_t run_program(char *, int32_t, int32_t *);
int32_t format_date(char *, uint32_t, uint32_t);
static int32_t func_1c70(int32_t);
struct struct22 *map_add(uint8_t *, int32_t);
static struct struct22 *func_1e68(uint8_t *);
struct struct22 *map_remove(uint8_t *);
int32_t channel_open(struct struct3 *, uint32_t, struct struct4 **);
char *apply_line(int32_t *, char *);
int32_t evaluate_expression(char *, int32_t *);
static int32_t func_277c(struct struct5 *);
static uint32_t func_28cc(struct struct5 *);
static int32_t func_2a7c(struct struct5 *);
uint32_t buffer_insert(struct struct6 *, uint8_t *, char *);
static int32_t func_2e7c(struct struct6 *, uint32_t);
void *buffer_release(void **);
int32_t heap_pop(struct struct7 *, int32_t *);
uint64_t merge_lists(struct struct8 *, struct struct8 *);
void matrix_multiply(int32_t *, int32_t *, int32_t *, int32_t, int32_t, int32_t);
int32_t format_text(char *, int32_t, char *, ...);
static void func_39ec(struct struct9 *, char);
static void func_3a5c(struct struct9 *, char *, uint32_t, int32_t);
int32_t parse_header(struct struct10 *, uint8_t *, uint32_t);
int32_t clip_rect(struct struct11 *, struct struct12 *);
void add_sample(struct struct13 *, uint32_t);
double deviation(struct struct14 *);
char *largest_shape(int32_t *, int32_t, double *);
static double func_44f8(struct struct15 *);
static double func_4554(struct struct16 *);
static double func_459c(struct struct17 *);
int32_t rank_of(void *, uint32_t, void *);
static int32_t func_4714(struct struct19 *, struct struct18 *);
uint32_t utf8_decode(uint8_t *, uint32_t, uint32_t *);
int32_t wildcard_match(char *, uint8_t *);
static void *func_4d70(void) __attribute__((constructor(101)));
void program_20(int32_t);
static int32_t func_4e90(int32_t);
int32_t program_21(int32_t, int32_t);
static int32_t func_50b0(int32_t *, int32_t);
static int32_t func_51ac(int32_t);
void program_22(int32_t);
static double func_53b8(char *, ...);
static double func_542c(char *, int32_t *);
void program_23(int32_t, struct struct21 *);
int32_t program_24(int32_t, int32_t);
static void func_57b0(char *, struct struct23 *);
static void func_580c(struct struct23 *);
void *shift(char *, int32_t);
int32_t program_25(void);
void program_26(int32_t);
static void func_5a08(double);

static const struct layout_of_data_4f04 data_4f04;
static struct layout_of_data data;

static const struct layout_of_data_4f04 data_4f04 = {
    .table_4f04 = {
        143, 193, 0, 24, 143, 194, 0, 28, 36, 3, 0, 4, 0, 67, 24, 33, 175, 195, 0, 28, 140, 67, 0, 0, 143,
        194, 0, 32, 0, 67, 16, 33, 175, 194, 0, 32, 143, 194, 0, 28, 143, 196, 0, 36, 140, 35, 128, 24, 36,
        99, 109, 192, 36, 5, 0, 12, 112, 133, 32, 2, 0, 100, 24, 33, 140, 99, 0, 8, 0, 67, 16, 38, 44, 66, 0,
        1, 48, 66, 0, 1, 140, 33, 128, 24, 36, 33, 109, 168, 0, 2, 16, 128, 0, 34, 8, 33, 140, 33, 0, 0, 175,
        193, 0, 20, 16, 0, 0, 8,
    },
    .table_4f74 = {
        143, 194, 0, 32, 3, 192, 232, 37, 143, 190, 0, 40, 143, 191, 0, 44, 39, 189, 0, 48, 3, 224, 0, 8, 0,
        0, 0, 0, 143, 193, 0, 20, 0, 32, 0, 8,
    },
};

static struct layout_of_rodata rodata = {
    .table_5b48 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/\000\000\000\000\377\377(x\377\377(\250\377\377(\374\377\377)P\377\377)\244\377\377)\354\377\377*l\377\377*\320"
        "\377\377+\f\377\377+(",
    .table_5bb4 = "\037\034\037\036\037\036\037\037\036\037\036\037%s %04d-%02d-%02d %02d:%02d:%02d\000Thu\000Fri\000Sat\000Sun\000Mon\000Tue\000Wed\000 \t\000missing '='\000title\000%s\000cut"
        " short\000not a number\000out of range\000unknown option\000width\000offset\000verbose\0000123456789abcdef\000\000\000C0\000\000\000\000\000\000none"
        "\000circle\000box\000triangle\000%s %d\n\000all\000end\000%d %d\n\000\000@\004\000\000\000\000\000\000%g\n\000iiiiiiid\000  99999999999999999999999\000space\000%d "
        "%d %s\n\000a short label\000%s %ld\n\000the quick brown fox jumps over a lazy dog\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000nan\000sam"
        "e",
};
static _Thread_local int32_t thread_data = 5;

static const struct layout_of_data_rel_ro_6d50 data_rel_ro_6d50 = {
    .table_6d50 = { "Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed" },
    .field_6d6c = "width",
    .field_6d70 = 1,
    .table_6d74 = { 4096, (int32_t)"offset", -100, 100, (int32_t)"verbose", 0, 1 },
    .field_6d90 = "circle",
    .table_6d94 = {
        (double (*)(void *))func_44f8, (double (*)(void *))"box", (double (*)(void *))func_4554,
        (double (*)(void *))"triangle", (double (*)(void *))func_459c, (double (*)(void *))&data_4f04,
        (double (*)(void *))data_4f04.table_4f74,
    },
};

static struct layout_of_data data = {
    .table_6db0 = { 0, 0, 0, 3, 0, 0, 0, 1 },
    .table_6db8 = { 0, 0, 0, 4, 0, 0, 0, 1 },
    .field_6dc0 = "all",
    .field_6dc4 = (int32_t *)data.table_6db0,
    .table_6dc8 = {
        (int32_t *)&data.field_6dc0, (int32_t *)"end", (int32_t *)data.table_6db8,
        (int32_t *)&data.field_6dc0, 0, 0, 0, (int32_t *)0x80000000U, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, (int32_t *)0xad0U, 0, 0, 0, 0, 0, 0, 0, (int32_t *)0xf5cU, 0, 0, 0, (int32_t *)0x5860U,
    },
};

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

struct struct1 *avl_insert(struct struct1 *node, struct struct1 *node2)
{
    if (!node)
        return node2;
    int32_t v1 = node->field_8 <= node2->field_8;
    struct struct1 *node3 = avl_insert(*(node->items_0 + v1), node2);
    *(node->items_0 + v1) = node3;
    func_d28(node);
    int32_t v2 = node3->field_c;
    int32_t v3 = ~v1 & 1;
    int32_t v4 = v3 << 2;
    if (v2 - func_de8(*(struct struct1 **)((uint8_t *)node->items_0 + v4)) < 2)
        return node;
    int32_t v5 = func_de8(*(struct struct1 **)((uint8_t *)node3->items_0 + v4));
    if (func_de8(*(node3->items_0 + v1)) < v5)
        *(node->items_0 + v1) = func_e5c(node3, v3);
    return func_e5c(node, v1);
}

static void func_d28(struct struct1 *node)
{
    int32_t v1 = func_de8(node->items_0[0]);
    int32_t v2 = func_de8(node->next);
    node->field_c = (v2 < v1 ? v1 : v2) + 1;
}

static int32_t func_de8(struct struct1 *node)
{
    if (node)
        return node->field_c;
    return 0;
}

static struct struct1 *func_e5c(struct struct1 *node, int32_t a2)
{
    struct struct1 *node2 = *(node->items_0 + a2);
    struct struct1 **p = node2->items_0 + (~(a2 != 0) & 1);
    *(node->items_0 + a2) = *p;
    *p = node;
    func_d28(node);
    func_d28(node2);
    return node2;
}

int32_t avl_walk(struct struct2 *node, int32_t a2, void (*callback)(int32_t, int32_t))
{
    if (!node)
        return 0;
    avl_walk(node->link_0, a2 + 1, callback);
    callback(node->field_8, a2);
    return avl_walk(node->link_4, a2 + 1, callback);
}

int32_t base64_encode(uint8_t *a1, uint8_t *a2, uint32_t a3)
{
    uint8_t *p = a1;
    for (uint32_t v1 = 0; v1 < a3; v1 += 3) {
        uint8_t v2 = a2[v1];
        uint32_t v3;
        if (v1 + 1 < a3)
            v3 = (v2 << 16) | (a2[v1 + 1] << 8);
        else
            v3 = v2 << 16;
        if (v1 + 2 < a3)
            v3 |= a2[v1 + 2];
        *p = *(rodata.table_5b48 + (v3 >> 18));
        p[1] = rodata.table_5b48[(v3 >> 12) & 0x3f];
        uint8_t v4;
        if (v1 + 1 < a3)
            v4 = rodata.table_5b48[(v3 >> 6) & 0x3f];
        else
            v4 = 61;
        p[2] = v4;
        uint8_t v5;
        if (v1 + 2 < a3)
            v5 = rodata.table_5b48[v3 & 0x3f];
        else
            v5 = 61;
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
        if (*text)
            v3 = *text != '=';
        else
            v3 = 0;
        if (!(v3 & 1))
            break;
        char *match = strchr((const char *)rodata.table_5b48, *text);
        if (!match)
            return -1;
        int32_t v4 = v1 + 6;
        v2 = (v2 << 6) | ((uint32_t)match - (uint32_t)&rodata);
        if (v4 >= 8) {
            v1 -= 2;
            a1[result] = v2 >> (v1 & 0x1f);
            result++;
        } else {
            v1 = v4;
        }
        text++;
    }
    return result;
}

uint64_t run_program(char *text, int32_t a2, int32_t *a3)
{
    struct frame_of_run_program frame;

    frame.local_10 = text;
    frame.local_14 = a2;
    frame.local_18 = a3;
    frame.local_60 = 0;
    int32_t v1 = 0;
    int32_t v3;
    for (int32_t i = 200;; i--) {
        bool v2;
        if (i > 0)
            v2 = v1 + 1 < frame.local_14;
        else
            v2 = 0;
        if (!(v2 & 1)) {
            frame.local_c = -4;
            v3 = 0;
            break;
        }
        char c = frame.local_10[v1];
        char c2 = frame.local_10[v1 + 1];
        if (c && frame.local_60 < 2) {
            frame.local_c = -1;
            v3 = 1;
            break;
        }
        if (frame.local_60 == 16) {
            frame.local_c = -2;
            v3 = 1;
            break;
        }
        switch (c) {
        case 0: {
            int32_t v4 = frame.local_60;
            frame.local_60 = v4 + 1;
            *(frame.local_58 + v4) = c2;
            break;
        }
        case 1: {
            frame.local_60--;
            int32_t v5 = (frame.local_60 - 1) << 2;
            *(int32_t *)((uint8_t *)frame.local_58 + v5) += *(frame.local_58 + frame.local_60);
            break;
        }
        case 2: {
            frame.local_60--;
            int32_t v6 = (frame.local_60 - 1) << 2;
            *(int32_t *)((uint8_t *)frame.local_58 + v6) -= *(frame.local_58 + frame.local_60);
            break;
        }
        case 3: {
            frame.local_60--;
            int32_t v7 = (frame.local_60 - 1) << 2;
            *(int32_t *)((uint8_t *)frame.local_58 + v7) *= *(frame.local_58 + frame.local_60);
            break;
        }
        case 4:
            *(frame.local_58 + frame.local_60) = (&frame.local_5c)[frame.local_60];
            frame.local_60++;
            break;
        case 5:
            frame.local_5c = (&frame.local_5c)[frame.local_60];
            (&frame.local_5c)[frame.local_60] = (&frame.local_60)[frame.local_60];
            (&frame.local_60)[frame.local_60] = frame.local_5c;
            break;
        case 6: {
            int32_t v8 = frame.local_60 - 1;
            frame.local_60 = v8;
            v1 = (*(frame.local_58 + v8) & 1) ? c2 & 0x1e : v1 + 2;
            continue;
        }
        case 7: {
            int32_t v9 = (frame.local_60 - 1) << 2;
            *(int32_t *)((uint8_t *)frame.local_58 + v9) = (uint32_t)*(int32_t *)((uint8_t *)frame.local_58 + v9) >> (c2 & 7);
            break;
        }
        case 8:
            frame.local_60--;
            break;
        case 9:
            v3 = (frame.local_60 - 2) << 2;
            *frame.local_18 = (&frame.local_5c)[frame.local_60] ^ (*(int32_t *)((uint8_t *)frame.local_58 + v3) << 8);
            frame.local_c = frame.local_60;
            return ((uint64_t)frame.local_c << 32) | (uint32_t)v3;
        default:
            frame.local_c = -3;
            v3 = 1;
            return ((uint64_t)frame.local_c << 32) | (uint32_t)v3;
        }
        v1 += 2;
    }
    return ((uint64_t)frame.local_c << 32) | (uint32_t)v3;
}

int32_t format_date(char *buffer, uint32_t size, uint32_t a3)
{
    int32_t v1 = a3 / 86400;
    char *p = *(data_rel_ro_6d50.table_6d50 + v1 % 7);
    int32_t i = 1970;
    for (; v1 >= func_1c70(i) + 365; i++)
        v1 = v1 - func_1c70(i) - 365;
    int32_t j = 0;
    for (;;) {
        uint8_t v2 = *(rodata.table_5bb4 + j);
        bool v3;
        if (j == 1)
            v3 = func_1c70(i) != 0;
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

static int32_t func_1c70(int32_t a1)
{
    bool v1;
    if (a1 % 4 == 0)
        v1 = (a1 % 100) || a1 % 400 == 0;
    else
        v1 = 0;
    return v1 & 1;
}

struct struct22 *map_add(uint8_t *text, int32_t a2)
{
    struct struct22 *node = func_1e68(text);
    if (!node->next) {
        node->next = calloc(1, strlen((const char *)text) + 9);
        if (!node->next)
            return (struct struct22 *)0xffffffffU;
        strcpy((char *)&node->next[2].next, (const char *)text);
    }
    struct struct22 *node2 = node->next;
    struct struct22 *node3 = (struct struct22 *)((uint8_t *)&node2[1].next->next + a2);
    node2[1].next = node3;
    return node3;
}

static struct struct22 *func_1e68(uint8_t *right)
{
    uint32_t v1 = 5381;
    for (uint8_t *p = right; *p; p++)
        v1 = v1 * 33 + *p;
    struct struct22 *node = &data.table_6e80[v1 % 13];
    for (;;) {
        bool v2;
        if (node->next)
            v2 = strcmp((const char *)&node->next[2].next, (const char *)right) != 0;
        else
            v2 = 0;
        if (!(v2 & 1))
            break;
        node = node->next;
    }
    return node;
}

struct struct22 *map_remove(uint8_t *a1)
{
    struct struct22 *node = func_1e68(a1);
    struct struct22 *memory = node->next;
    if (!memory)
        return (struct struct22 *)0xffffffffU;
    struct struct22 *node2 = memory[1].next;
    node->next = memory->next;
    free(memory);
    return node2;
}

int32_t channel_open(struct struct3 *a1, uint32_t size, struct struct4 **a3)
{
    if (!size || size > 64)
        return -22;
    struct struct4 *p = a1->callback_0(12, size, a3);
    int32_t result;
    if (!p) {
        result = -1;
    } else {
        p->field_0 = (void *)((uint32_t (*)(uint32_t))a1->callback_0)(size);
        if (!p->field_0) {
            result = -2;
        } else {
            p->field_4 = ((uint32_t (*)(uint32_t))a1->callback_0)(size << 1);
            if (p->field_4) {
                memset(p->field_0, 42, size);
                p->field_8 = size;
                *a3 = p;
                return 0;
            }
            a1->callback_4(p->field_0);
            result = -3;
        }
        a1->callback_4(p);
    }
    *a3 = NULL;
    return result;
}

char *apply_line(int32_t *a1, char *text)
{
    struct frame_of_apply_line frame;

    frame.local_10 = a1;
    frame.local_14 = text;
    uint32_t length = strspn(frame.local_14, " \t");
    frame.local_14 += length;
    if (!*frame.local_14 || *frame.local_14 == '#') {
        frame.local_c = NULL;
    } else {
        frame.local_18 = strchr(frame.local_14, 61);
        if (!frame.local_18) {
            frame.local_c = "missing '='";
        } else {
            frame.local_1c = frame.local_18 - frame.local_14;
            if (frame.local_1c == 5 && !strncmp(frame.local_14, "title", 5)) {
                frame.local_c = snprintf((char *)(frame.local_10 + 3), 12, "%s", frame.local_18 + 1) > 11 ? (char *)"cut short" : NULL;
            } else {
                frame.local_20 = 0;
                for (;;) {
                    if (frame.local_20 >= 3) {
                        frame.local_c = "unknown option";
                        return frame.local_c;
                    }
                    uint32_t length2 = strlen(*(char **)(&data_rel_ro_6d50.field_6d6c + frame.local_20 * 3));
                    if (length2 == frame.local_1c) {
                        int32_t order = memcmp(frame.local_14, *(char **)(&data_rel_ro_6d50.field_6d6c + frame.local_20 * 3), frame.local_1c);
                        if (!order)
                            break;
                    }
                    frame.local_20++;
                }
                errno = 0;
                int32_t v1 = strtol(frame.local_18 + 1, &frame.local_24, 0);
                if (errno || frame.local_24 == frame.local_18 + 1 || *frame.local_24) {
                    frame.local_c = "not a number";
                } else if (v1 < *(int32_t *)(&data_rel_ro_6d50.field_6d70 + frame.local_20 * 3) || *(data_rel_ro_6d50.table_6d74 + frame.local_20 * 3) < v1) {
                    frame.local_c = "out of range";
                } else {
                    frame.local_10[frame.local_20] = v1;
                    frame.local_c = NULL;
                }
            }
        }
    }
    return frame.local_c;
}

int32_t evaluate_expression(char *text, int32_t *a2)
{
    struct frame_of_evaluate_expression frame;

    frame.local_c = text;
    frame.local_10 = a2;
    frame.local_18.field_0 = frame.local_c;
    frame.local_18.field_4 = 0;
    int32_t v1 = func_277c(&frame.local_18);
    *frame.local_10 = v1;
    if (*frame.local_18.field_0)
        return 3;
    return frame.local_18.field_4;
}

static int32_t func_277c(struct struct5 *a1)
{
    int32_t result = func_28cc(a1);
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
        uint32_t v2 = func_28cc(a1);
        result = c == '+' ? result + v2 : result - v2;
    }
    return result;
}

static uint32_t func_28cc(struct struct5 *a1)
{
    uint32_t result = func_2a7c(a1);
    for (;;) {
        bool v1;
        if (*a1->field_0 == '*')
            v1 = 1;
        else
            v1 = *a1->field_0 == '/';
        if (!(v1 & 1))
            return result;
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        char c = *p;
        uint32_t v2 = func_2a7c(a1);
        if (c == '/' && !v2) {
            a1->field_4 = 2;
        } else if (c == '*') {
            result *= v2;
        } else {
            result /= v2;
            if (!v2)
                break;
        }
    }
    __builtin_trap();
}

static int32_t func_2a7c(struct struct5 *a1)
{
    if (*a1->field_0 == '-') {
        a1->field_0++;
        return -func_2a7c(a1);
    }
    if (*a1->field_0 == '(') {
        a1->field_0++;
        int32_t result = func_277c(a1);
        if (*a1->field_0 == ')')
            a1->field_0++;
        else
            a1->field_4 = 1;
        return result;
    }
    if (*a1->field_0 < '0' || *a1->field_0 > '9')
        a1->field_4 = 1;
    int32_t result2 = 0;
    for (;;) {
        bool v1;
        if (*a1->field_0 >= '0')
            v1 = *a1->field_0 <= '9';
        else
            v1 = 0;
        if (!(v1 & 1))
            break;
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        result2 = *p + result2 * 10 - 48;
    }
    return result2;
}

uint32_t buffer_insert(struct struct6 *a1, uint8_t *a2, char *text)
{
    uint32_t length = strlen(text);
    if (a1->field_4 < a2 || func_2e7c(a1, (uint32_t)a1->field_4 + length + 1))
        return -1;
    memmove((void *)((uint32_t)a1->field_0 + (uint32_t)a2 + length), (const void *)((uint32_t)a1->field_0 + (uint32_t)a2), a1->field_4 - a2);
    memcpy((void *)((uint32_t)a1->field_0 + (uint32_t)a2), text, length);
    a1->field_4 += length;
    *(uint8_t *)((uint32_t)a1->field_0 + (uint32_t)a1->field_4) = 0;
    return 0;
}

static int32_t func_2e7c(struct struct6 *a1, uint32_t a2)
{
    uint32_t size;
    if (a1->field_8)
        size = a1->field_8;
    else
        size = 8;
    if (a1->field_8 < a2) {
        while (size < a2)
            size <<= 1;
        uint8_t *block = realloc(a1->field_0, size);
        if (!block)
            return -1;
        a1->field_0 = block;
        a1->field_8 = size;
    }
    return 0;
}

void *buffer_release(void **a1)
{
    struct frame_of_buffer_release frame;

    frame.local_c = a1;
    free(*frame.local_c);
    void **destination = frame.local_c;
    frame.local_18[0] = 0;
    frame.local_18[1] = 0;
    frame.local_18[2] = 0;
    return memcpy(destination, &frame, 12);
}

int32_t heap_pop(struct struct7 *a1, int32_t *a2)
{
    bool v1;
    if (!a1->field_0) {
        v1 = 0;
    } else {
        *a2 = a1->items_4[0];
        uint32_t v2 = a1->field_0 - 1;
        a1->field_0 = v2;
        int32_t v3 = a1->items_4[v2];
        int32_t v4 = 0;
        for (;;) {
            int32_t v5 = (v4 << 1) + 1;
            if (v5 >= a1->field_0)
                break;
            int32_t v6 = (v4 << 1) + 2;
            if (v6 < a1->field_0)
                v5 = a1->items_4[v6] < a1->items_4[v5] ? v6 : v5;
            if (v3 <= a1->items_4[v5])
                break;
            a1->items_4[v4] = a1->items_4[v5];
            v4 = v5;
        }
        a1->items_4[v4] = v3;
        v1 = 1;
    }
    return v1 & 1;
}

uint64_t merge_lists(struct struct8 *node, struct struct8 *node2)
{
    struct frame_of_merge_lists frame;

    frame.local_c = node;
    frame.local_10 = node2;
    frame.local_14 = NULL;
    struct struct8 **p = &frame.local_14;
    for (;;) {
        bool v1;
        if (frame.local_c)
            v1 = frame.local_10 != NULL;
        else
            v1 = 0;
        if (!(v1 & 1))
            break;
        if (frame.local_10->field_0 < frame.local_c->field_0) {
            *p = frame.local_10;
            frame.local_10 = frame.local_10->next;
        } else {
            *p = frame.local_c;
            frame.local_c = frame.local_c->next;
        }
        p = &(*p)->next;
    }
    struct struct8 *node3;
    if (frame.local_c)
        node3 = frame.local_c;
    else
        node3 = frame.local_10;
    *p = node3;
    return ((uint64_t)(uint32_t)frame.local_14 << 32) | 0;
}

void matrix_multiply(int32_t *a1, int32_t *a2, int32_t *a3, int32_t count, int32_t count2, int32_t count3)
{
    for (int32_t i = 0; i < count; i++) {
        for (int32_t j = 0; j < count3; j++) {
            int32_t *p = a1 + (i * count3 + j);
            int32_t v1 = *p;
            for (int32_t k = 0; k < count2; k++)
                v1 += a2[i * count2 + k] * a3[k * count3 + j];
            *p = v1;
        }
    }
}

int32_t format_text(char *text, int32_t a2, char *text2, ...)
{
    struct frame_of_format_text frame;
    va_list unnamed;
    va_start(unnamed, text2);

    char *p = (char *)va_arg(unnamed, uint32_t);
    copy_arguments32(&unnamed, frame.argument_10, 128);
    frame.argument_c = p;
    frame.local_c = text;
    frame.local_10 = a2;
    frame.local_14 = text2;
    frame.local_20.field_0 = frame.local_c;
    frame.local_20.field_4 = frame.local_c + (frame.local_10 - 1);
    char **p2 = &frame.argument_c;
    while (*frame.local_14) {
        if (*frame.local_14 == '%') {
            int32_t v1 = 0;
            for (;;) {
                char *p3 = frame.local_14;
                frame.local_14 = p3 + 1;
                bool v2;
                if (p3[1] >= '0')
                    v2 = *frame.local_14 <= '9';
                else
                    v2 = 0;
                if (!(v2 & 1))
                    break;
                v1 = *frame.local_14 + v1 * 10 - 48;
            }
            char **p4 = p2 + 1;
            if (*frame.local_14 == 'd') {
                int32_t v3 = (int32_t)*p2;
                if (v3 < 0)
                    func_39ec(&frame.local_20, '-');
                func_3a5c(&frame.local_20, v3 < 0 ? (char *)-v3 : (char *)v3, 10, v1);
            } else if (*frame.local_14 == 'x') {
                func_3a5c(&frame.local_20, *p2, 16, v1);
            } else if (*frame.local_14 == 's') {
                for (char *p5 = *p2; *p5; p5++)
                    func_39ec(&frame.local_20, *p5);
            } else {
                if (!*frame.local_14)
                    break;
                func_39ec(&frame.local_20, *frame.local_14);
                p4 = p2;
            }
            p2 = p4;
        } else {
            func_39ec(&frame.local_20, *frame.local_14);
        }
        frame.local_14++;
    }
    *frame.local_20.field_0 = 0;
    return frame.local_20.field_0 - frame.local_c;
}

static void func_39ec(struct struct9 *a1, char c)
{
    if (a1->field_0 < a1->field_4) {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        *p = c;
    }
}

static void func_3a5c(struct struct9 *a1, char *text, uint32_t a3, int32_t a4)
{
    struct frame_of_func_3a5c frame;

    frame.local_c = a1;
    frame.local_10 = text;
    frame.local_14 = a3;
    frame.local_18 = a4;
    *(int32_t *)&frame.local_28 = 0;
    do {
        uint32_t v1 = frame.local_14;
        uint32_t v2 = (uint32_t)frame.local_10 % v1;
        if (!v1)
            __builtin_trap();
        uint8_t v3 = "0123456789abcdef\000\000"[v2];
        int32_t v4 = *(int32_t *)&frame.local_28;
        *(int32_t *)&frame.local_28 = v4 + 1;
        *(frame.local_24 + v4) = v3;
        uint32_t v5 = frame.local_14;
        int32_t v6 = (uint32_t)frame.local_10 / v5;
        if (!v5)
            __builtin_trap();
        frame.local_10 = (char *)v6;
    } while ((uint32_t)frame.local_10);
    for (;;) {
        int32_t v7 = frame.local_18;
        frame.local_18 = v7 - 1;
        if (*(int32_t *)&frame.local_28 >= v7)
            break;
        func_39ec(frame.local_c, '0');
    }
    while (*(int32_t *)&frame.local_28) {
        struct struct9 *p = frame.local_c;
        int32_t v8 = *(int32_t *)&frame.local_28;
        *(int32_t *)&frame.local_28 = v8 - 1;
        func_39ec(p, (&frame.local_25)[v8]);
    }
}

int32_t parse_header(struct struct10 *a1, uint8_t *a2, uint32_t a3)
{
    if (a3 < 8)
        return -1;
    a1->field_0 = (a1->field_0 & 0x1fff) | ((*a2 >> 5) << 13);
    if (a1->field_0 >> 13 == 0)
        return -2;
    a1->field_0 = (a1->field_0 & 0xefff) | (((*a2 >> 4) & 1) << 12);
    a1->field_0 = (a1->field_0 & 0xf000) | (((*a2 & 0xf) << 8) | a2[1]);
    a1->field_2 = (a2[2] << 8) | a2[3];
    a1->field_4 = (a2[4] << 24) | (a2[5] << 16) | (a2[6] << 8) | a2[7];
    if (a1->field_2 > a3 - 8)
        return -3;
    a1->field_8 = a2 + 8;
    return a1->field_2 + 8;
}

int32_t clip_rect(struct struct11 *a1, struct struct12 *a2)
{
    int32_t v1;
    if (a2->field_0 < a1->field_0)
        v1 = a1->field_0;
    else
        v1 = a2->field_0;
    int32_t v2;
    if (a2->field_2 < a1->field_2)
        v2 = a1->field_2;
    else
        v2 = a2->field_2;
    int16_t v3 = a1->field_2;
    uint16_t v4 = a1->field_6;
    int32_t v5 = a1->field_0 + a1->field_4;
    if (a2->field_0 + a2->field_4 < v5)
        v5 = a2->field_0 + a2->field_4;
    int32_t v6 = v3 + v4;
    if (a2->field_2 + a2->field_6 < v6)
        v6 = a2->field_2 + a2->field_6;
    if (v5 <= v1 || v6 <= v2)
        return 0;
    a1->field_0 = v1;
    a1->field_2 = v2;
    a1->field_4 = v5 - v1;
    a1->field_6 = v6 - v2;
    return a1->field_4 * a1->field_6;
}

void add_sample(struct struct13 *a1, uint32_t a2)
{
    if (__builtin_isnan(float32_from_bits(a2)))
        return;
    int32_t v1 = a1->field_0;
    a1->field_0 = v1 + 1;
    if (!v1) {
        *(uint32_t *)&a1->field_1c = a2;
        *(uint32_t *)&a1->field_18 = a2;
    }
    if (float32_from_bits(a2) < a1->field_18)
        *(uint32_t *)&a1->field_18 = a2;
    if (a1->field_1c < float32_from_bits(a2))
        *(uint32_t *)&a1->field_1c = a2;
    double x = float32_from_bits(a2) - a1->field_8;
    a1->field_8 += x / (float64_from_bits((1127219200ULL << 32) | (uint32_t)a1->field_0) - 4503599627370496.0);
    a1->field_10 += x * (float32_from_bits(a2) - a1->field_8);
}

double deviation(struct struct14 *a1)
{
    if (a1->field_0 < 2)
        return 0.0;
    return sqrt(a1->field_10 / (float64_from_bits((1127219200ULL << 32) | (a1->field_0 - 1)) - 4503599627370496.0));
}

char *largest_shape(int32_t *a1, int32_t count, double *a3)
{
    *a3 = 0.0;
    double x = 0.0;
    char *p = "none";
    for (int32_t i = 0; i < count; i++) {
        int32_t *p2 = a1 + i * 4;
        if (*p2 >= 0 && *p2 <= 2) {
            double x2 = (*(data_rel_ro_6d50.table_6d94 + *p2 * 2))(p2);
            *a3 += x2;
            if (x < x2)
                p = *(char **)(&data_rel_ro_6d50.field_6d90 + *p2 * 2);
            else
                x2 = x;
            x = x2;
        }
    }
    return p;
}

static double func_44f8(struct struct15 *a1)
{
    return 3.141592653589793 * a1->field_8 * a1->field_8;
}

static double func_4554(struct struct16 *a1)
{
    return (double)a1->field_8 * a1->field_c;
}

static double func_459c(struct struct17 *a1)
{
    return 0.4330127018922193 * a1->field_8 * a1->field_8;
}

int32_t rank_of(void *items, uint32_t count, void *key)
{
    qsort(items, count, 12, (int (*)(const void *, const void *))func_4714);
    void *p = bsearch(key, items, count, 12, (int (*)(const void *, const void *))func_4714);
    return p ? (int32_t)((uint32_t)p - (uint32_t)items) / 12 + 1 : 0;
}

static int32_t func_4714(struct struct19 *a1, struct struct18 *a2)
{
    if (a1->field_0 != a2->field_0)
        return a2->field_0 < a1->field_0 ? -1 : 1;
    return strcmp((char *)a1 + 4, (char *)a2 + 4);
}

uint32_t utf8_decode(uint8_t *a1, uint32_t a2, uint32_t *a3)
{
    if (!a2)
        return 0;
    if (*a1 < 128) {
        *a3 = *a1;
        return 1;
    }
    uint32_t result;
    uint32_t v1;
    uint8_t v2;
    if ((*a1 & 0xe0) == 192) {
        result = 2;
        v1 = 128;
        v2 = *a1 & 0x1f;
    } else if ((*a1 & 0xf0) == 224) {
        result = 3;
        v1 = 2048;
        v2 = *a1 & 0xf;
    } else {
        if ((*a1 & 0xf8) != 240)
            return -1;
        result = 4;
        v1 = 0x10000;
        v2 = *a1 & 7;
    }
    if (result > a2)
        return -2;
    uint32_t v3 = v2;
    for (uint32_t i = 1; i < result; i++) {
        if ((a1[i] & 0xc0) != 128)
            return -1;
        v3 = (v3 << 6) | (a1[i] & 0x3f);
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
        } else if (*text == '?' || *text == (int8_t)*a2) {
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

static void *func_4d70(void)
{
    *(int32_t *)(data.table_6db8 + 4) = 9;
    return &data;
}

void program_20(int32_t count)
{
    for (int32_t i = 0; i <= count; i++) {
        char *p = (&data.field_6dc0)[i * 3];
        printf("%s %d\n", p, func_4e90(i));
    }
}

static int32_t func_4e90(int32_t a1)
{
    int32_t result = thread_data;
    thread_data = result + 1;
    int32_t *p = (&data.field_6dc4)[a1 * 3];
    for (;;) {
        int32_t *p2 = p + 1;
        result += *p;
        switch (p2 == *(data.table_6dc8 + a1 * 3)) {
        case 0:
            p = p2;
            break;
        case 1:
            return result;
        }
    }
    return result;
}

int32_t program_21(int32_t a1, int32_t a2)
{
    struct frame_of_program_21 frame;

    void *volatile kept_for_longjmp = &frame;
    frame.local_10 = a1;
    frame.local_40[11] = a2;
    frame.local_40[0] = frame.local_10;
    frame.local_40[1] = 2;
    frame.local_40[2] = 3;
    int32_t v1 = _setjmp((struct __jmp_buf_tag *)data.table_6ec0);
    if (!v1)
        func_50b0(frame.local_40, 3);
    int32_t v2 = func_50b0(frame.local_40, 2);
    frame.local_48 = v2;
    int32_t v3 = func_51ac(frame.local_10 + 9);
    printf("%d %d\n", frame.local_48, v3);
    return frame.local_c;
}

static int32_t func_50b0(int32_t *a1, int32_t count)
{
    int32_t value = ((uint32_t)a1 & 0x3f) == 0;
    for (int32_t i = 0; i < count; i++)
        value += a1[i];
    if (count == 3)
        longjmp((struct __jmp_buf_tag *)data.table_6ec0, value);
    return value;
}

static int32_t func_51ac(int32_t a1)
{
    struct frame_of_func_51ac frame;

    frame.local_c = a1;
    int32_t v1 = frame.local_c;
    frame.local_10 = &frame;
    int32_t *p = __builtin_alloca((((v1 << 2) + 7) & ~7) + 512);
    frame.local_1c = p + 64;
    frame.local_14 = v1;
    frame.local_18 = 0;
    while (frame.local_18 < frame.local_c) {
        frame.local_1c[frame.local_18] = frame.local_18 * frame.local_18;
        frame.local_18++;
    }
    int32_t *p2 = frame.local_1c;
    return p2[frame.local_c - 1] + p2[frame.local_c / 2];
}

void program_22(int32_t a1)
{
    printf("%g\n", func_53b8("iiiiiiid" + 6, a1, 0x40040000, 0));
    printf("%g\n", func_53b8("iiiiiiid", a1, 2, 3, 4, 5, 6, 7, 0x3fe00000, 0));
}

static double func_53b8(char *text, ...)
{
    struct frame_of_func_53b8 frame;
    va_list unnamed;
    va_start(unnamed, text);

    int32_t v1 = va_arg(unnamed, uint32_t);
    int32_t v2 = va_arg(unnamed, uint32_t);
    int32_t v3 = va_arg(unnamed, uint32_t);
    copy_arguments32(&unnamed, frame.argument_10, 6);
    frame.argument_4[2] = v3;
    frame.argument_4[1] = v2;
    frame.argument_4[0] = v1;
    return func_542c(text, frame.argument_4);
}

static double func_542c(char *text, int32_t *a2)
{
    double result = 0.0;
    for (; *text; text++) {
        double x;
        if (*text == 'i') {
            x = (double)*a2;
            a2++;
        } else {
            x = ((struct struct20 *)(((uint32_t)a2 + 7) & ~7))->field_0;
            a2 = ((struct struct20 *)(((uint32_t)a2 + 7) & ~7))->items_8;
        }
        result = result + result + x;
    }
    return result;
}

void program_23(int32_t a1, struct struct21 *a2)
{
    char *text;
    if (a1 > 5)
        text = a2->field_4;
    else
        text = "  99999999999999999999999";
    errno = 0;
    int32_t v1 = strtol(text, NULL, 10);
    if (is_space((uint8_t)text[a1]))
        puts("space");
    printf("%d %d %s\n", v1 > 0, errno == 34, text);
}

int32_t program_24(int32_t a1, int32_t a2)
{
    struct frame_of_program_24 frame;

    frame.local_10 = a1;
    *(int32_t *)(frame.local_24 + 16) = a2;
    memcpy(frame.local_24, "a short label", 14);
    frame.local_3c.field_14 = frame.local_10;
    func_57b0(frame.local_24, &frame.local_3c);
    func_580c(&frame.local_3c);
    func_57b0(frame.local_24 + frame.local_10, &frame.local_3c);
    return frame.local_c;
}

static void func_57b0(char *text, struct struct23 *a2)
{
    printf("%s %ld\n", text, a2->field_14);
}

static void func_580c(struct struct23 *destination)
{
    memset(destination, 0, 24);
}

void *shift(char *text, int32_t a2)
{
    struct frame_of_shift frame;

    frame.local_c = text;
    frame.local_10 = a2;
    memcpy(&frame, frame.local_c, 32);
    return memcpy(frame.local_c + frame.local_10, &frame, 32);
}

int32_t program_25(void)
{
    struct frame_of_program_25 frame;

    memcpy(frame.local_4c, "the quick brown fox jumps over a lazy dog\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000", 64);
    shift(frame.local_4c, 3);
    puts(frame.local_4c);
    return *(int32_t *)(frame.local_4c + 64);
}

void program_26(int32_t a1)
{
    func_5a08(a1 + 0.5);
    func_5a08(strtod("nan", NULL));
}

static void func_5a08(double a1)
{
    if (a1 == 1.5)
        puts("same");
    putchar(46);
}
