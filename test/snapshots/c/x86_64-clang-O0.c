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
struct struct10;
struct struct9;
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

struct frame_of_buffer_release {
    void *local_30[3];
    struct struct8 *local_18;
} __attribute__((aligned(16)));

struct struct6 {
    char *field_0;
    int32_t field_8;
};

struct frame_of_evaluate_expression {
    struct struct6 local_30;
    int32_t *local_20;
    char *local_18;
} __attribute__((aligned(16)));

struct frame_of_format_text {
    char *local_110[22];
    char *local_60;
    int32_t local_58;
    int32_t local_54;
    int32_t local_50;
    int32_t local_4c;
    char **local_48;
    char **local_40;
    uint8_t *local_38[2];
    char *local_28;
    uint64_t local_20;
    uint8_t *local_18;
    uint8_t padding_256[16];
    char *argument_0[128];
} __attribute__((aligned(16)));

struct frame_of_func_3dc0 {
    char local_30[12];
    int32_t local_24;
    uint32_t local_20;
    uint32_t local_1c;
    struct struct10 *local_18;
} __attribute__((aligned(16)));

struct frame_of_func_4b10 {
    uint8_t padding_0[128];
    uint8_t local_40[4];
    int32_t local_3c;
    int32_t *local_38;
    uint8_t padding_144[4];
    int32_t local_2c;
    uint64_t local_28;
    void *local_20;
    uint8_t padding_168[4];
    int32_t local_14;
} __attribute__((aligned(16)));

struct struct21 {
    int32_t field_0;
    int32_t field_4;
    double *field_8;
    double *field_10;
};

struct frame_of_func_4c40 {
    uint8_t padding_0[16];
    uint8_t local_f0[184];
    double local_38;
    struct struct21 local_30;
    char *local_18;
    uint8_t padding_240[16];
    uint8_t argument_0[24];
} __attribute__((aligned(16)));

struct frame_of_merge_lists {
    uint8_t padding_0[8];
    struct struct9 *local_28;
    struct struct9 *local_20;
    struct struct9 *local_18;
} __attribute__((aligned(16)));

struct frame_of_program_21 {
    uint8_t padding_0[60];
    int32_t local_84;
    int32_t local_80[10];
    int32_t local_58;
    int32_t local_54;
    uint8_t padding_112[80];
} __attribute__((aligned(64)));

struct struct24 {
    uint8_t padding_0[40];
    int64_t field_28;
};

struct frame_of_program_24 {
    struct struct24 local_60;
    uint8_t padding_48[2];
    char local_2e[22];
    int32_t local_18;
    int32_t local_14;
} __attribute__((aligned(16)));

struct frame_of_program_25 {
    uint8_t padding_0[16];
    char local_60[80];
} __attribute__((aligned(16)));

struct frame_of_run_program {
    uint32_t local_70[16];
    int32_t *local_30;
    uint8_t padding_72[4];
    int32_t local_24;
    char *local_20;
    uint8_t padding_88[4];
    int32_t local_14;
} __attribute__((aligned(16)));

struct struct23 {
    struct struct3 *items_0[1];
    int32_t field_8;
};

struct layout_of_data {
    uint8_t table_80f0[8];
    uint8_t table_80f8[8];
    char *field_8100;
    int32_t *field_8108;
    int32_t *table_8110[4];
    struct struct23 table_8130[7];
    uint8_t table_81a0[200];
} __attribute__((aligned(16)));

struct layout_of_data_rel_ro_7dc0 {
    char *table_7dc0[8];
    char *field_7e00;
    int64_t field_7e08;
    int64_t table_7e10[8];
    char *field_7e50;
    double (*table_7e58[7])(void *, double);
} __attribute__((aligned(16)));

struct layout_of_rodata {
    uint8_t table_6000[108];
    uint8_t table_606c[437];
} __attribute__((aligned(16)));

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
    int32_t field_0;
    struct struct9 *next;
};

struct struct10 {
    char *field_0;
    char *field_8;
};

struct struct11 {
    uint16_t field_0;
    uint16_t field_2;
    int32_t field_4;
    uint8_t *field_8;
};

struct struct12 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct13 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct14 {
    uint32_t field_0;
    double field_8;
    double field_10;
    float field_18;
    float field_1c;
};

struct struct15 {
    uint32_t field_0;
    uint8_t padding_4[12];
    double field_10;
};

struct struct16 {
    uint8_t padding_0[8];
    double field_8;
};

struct struct17 {
    uint8_t padding_0[8];
    float field_8;
    float field_c;
};

struct struct18 {
    uint8_t padding_0[8];
    int32_t field_8;
};

struct struct19 {
    int32_t field_0;
    char text_4[1];
};

struct struct20 {
    int32_t field_0;
    char text_4[1];
};

struct struct22 {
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
static void func_2330(struct struct1 *);
static int32_t func_2390(struct struct1 *);
static struct struct1 *func_23d0(struct struct1 *, int32_t);
void avl_walk(struct struct2 *, uint32_t, void (*)(uint64_t, uint64_t));
uint64_t base64_encode(uint8_t *, uint8_t *, uint64_t);
int32_t base64_decode(uint8_t *, char *);
int32_t run_program(char *, int32_t, int32_t *);
int32_t format_date(char *, uint64_t, uint32_t);
static int32_t func_2bb0(int32_t);
int32_t map_add(uint8_t *, int32_t);
static struct struct3 *func_2cb0(uint8_t *);
int32_t map_remove(uint8_t *);
int32_t channel_open(struct struct4 *, uint64_t, struct struct5 **);
char *apply_line(int32_t *, char *);
int32_t evaluate_expression(char *, int32_t *);
static int32_t func_31e0(struct struct6 *);
static uint32_t func_3290(struct struct6 *);
static int32_t func_3370(struct struct6 *);
uint32_t buffer_insert(struct struct7 *, uint8_t *, char *);
static int32_t func_35b0(struct struct7 *, uint64_t);
struct struct8 *buffer_release(struct struct8 *);
int32_t heap_pop(int32_t *, int32_t *);
struct struct9 *merge_lists(struct struct9 *, struct struct9 *);
void matrix_multiply(int32_t *, int32_t *, int32_t *, int32_t, int32_t, int32_t);
int32_t format_text(uint8_t *, uint64_t, char *, ...);
static void func_3d80(struct struct10 *, char);
static void func_3dc0(struct struct10 *, uint32_t, uint32_t, int32_t);
int32_t parse_header(struct struct11 *, uint8_t *, uint64_t);
int32_t clip_rect(struct struct13 *, struct struct12 *);
void add_sample(struct struct14 *, float);
double deviation(struct struct15 *);
char *largest_shape(int32_t *, int32_t, double *);
static double func_4410(struct struct16 *);
static double func_4440(struct struct17 *);
static double func_4470(struct struct18 *);
int32_t rank_of(void *, uint64_t, void *);
static int32_t func_4530(struct struct20 *, struct struct19 *);
uint32_t utf8_decode(uint8_t *, uint64_t, uint32_t *);
int32_t wildcard_match(char *, uint8_t *);
static void func_48d0(void) __attribute__((constructor(101)));
void program_20(int32_t);
static int32_t func_4950(int32_t);
int32_t program_21(int32_t, uint64_t);
static int32_t func_4a90(int32_t *, int32_t);
static int32_t func_4b10(int32_t);
void program_22(uint32_t, uint64_t);
static double func_4c40(char *, ...);
static double func_4cf0(char *, struct struct21 *);
void program_23(int32_t, struct struct22 *);
int32_t program_24(int32_t, uint64_t);
static void func_4f70(char *, struct struct24 *);
static void func_4fa0(struct struct24 *);
uint64_t *shift(uint64_t *, int32_t);
int32_t program_25(void);
void program_26(int32_t);
static void func_50c0(double);

static struct layout_of_data data;

static struct layout_of_rodata rodata = {
    .table_6000 = {
        65, 66, 67, 68, 69, 70, 71, 72, 73, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89,
        90, 97, 98, 99, 100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 115, 116,
        117, 118, 119, 120, 121, 122, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 43, 47, 0, 0, 0, 0, 39, 200,
        255, 255, 65, 200, 255, 255, 103, 200, 255, 255, 143, 200, 255, 255, 182, 200, 255, 255, 216, 200,
        255, 255, 19, 201, 255, 255, 61, 201, 255, 255, 93, 201, 255, 255, 107, 201, 255, 255,
    },
    .table_606c = "\037\034\037\036\037\036\037\037\036\037\036\037%s %04d-%02d-%02d %02d:%02d:%02d\000Thu\000Fri\000Sat\000Sun\000Mon\000Tue\000Wed\000 \t\000missing '='\000title\000%s\000cut"
        " short\000not a number\000out of range\000unknown option\000width\000offset\000verbose\0000123456789abcdef\000\000\000\030-DT\373!\t@\252LX\350"
        "z\266\333?none\000circle\000box\000triangle\000%s %d\n\000all\000end\000%d %d\n\000\000\000\000\000\000\000\000\340?\000\000\000\000\000\000\004@%g\n\000iiiiiiid\000  99999999999999999"
        "999999\000space\000%d %d %s\n\000a short label\000%s %ld\n\000\000\000\000\000\000\000\000\000\000\000\000the quick brown fox jumps over a lazy dog\000\000\000"
        "\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\370?nan\000same",
};
static _Thread_local int32_t thread_data = 5;

static const struct layout_of_data_rel_ro_7dc0 data_rel_ro_7dc0 = {
    .table_7dc0 = { "Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed" },
    .field_7e00 = "width",
    .field_7e08 = 1,
    .table_7e10 = { 4096, (int64_t)"offset", -100, 100, (int64_t)"verbose", 0, 1 },
    .field_7e50 = "circle",
    .table_7e58 = {
        (double (*)(void *, double))func_4410, (double (*)(void *, double))"box",
        (double (*)(void *, double))func_4440, (double (*)(void *, double))"triangle",
        (double (*)(void *, double))func_4470, (double (*)(void *, double))0x4998UL,
        (double (*)(void *, double))0x49e8UL,
    },
};

static struct layout_of_data data = {
    .table_80f0 = { 3, 0, 0, 0, 1 },
    .table_80f8 = { 4, 0, 0, 0, 1 },
    .field_8100 = "all",
    .field_8108 = (int32_t *)data.table_80f0,
    .table_8110 = {
        (int32_t *)&data.field_8100, (int32_t *)"end", (int32_t *)data.table_80f8,
        (int32_t *)&data.field_8100,
    },
};

static inline void copy_arguments64(va_list *from, void *to, int count)
{
    for (int i = 0; i < count; i++)
        ((uint64_t *)to)[i] = va_arg(*from, uint64_t);
}

#define errno (*__errno_location())

#define is_space(c) (((*__ctype_b_loc())[c] & 0x2000) != 0)

struct struct1 *avl_insert(struct struct1 *node, struct struct1 *node2)
{
    if (!node)
        return node2;
    bool v1 = node->field_10 <= node2->field_10;
    uint64_t v2 = v1;
    struct struct1 *node3 = avl_insert(*(node->items_0 + v2), node2);
    *(node->items_0 + v2) = node3;
    func_2330(node);
    int32_t v3 = node3->field_14;
    uint8_t v4 = ~v1 & 1;
    uint64_t v5 = v4;
    if (v3 - func_2390(*(node->items_0 + v5)) <= 1)
        return node;
    int32_t v6 = func_2390(*(node3->items_0 + v5));
    if (v6 > func_2390(*(node3->items_0 + v2)))
        *(node->items_0 + v2) = func_23d0(node3, v4);
    return func_23d0(node, v1);
}

static void func_2330(struct struct1 *node)
{
    int32_t v1 = func_2390(node->items_0[0]);
    int32_t v2 = func_2390(node->next);
    node->field_14 = (v1 <= v2 ? v2 : v1) + 1;
}

static int32_t func_2390(struct struct1 *node)
{
    if (!node)
        return 0;
    return node->field_14;
}

static struct struct1 *func_23d0(struct struct1 *node, int32_t a2)
{
    struct struct1 *node2 = *(node->items_0 + a2);
    struct struct1 **p = node2->items_0 + (~(a2 != 0) & 1);
    *(node->items_0 + a2) = *p;
    *p = node;
    func_2330(node);
    func_2330(node2);
    return node2;
}

void avl_walk(struct struct2 *node, uint32_t a2, void (*callback)(uint64_t, uint64_t))
{
    if (node) {
        avl_walk(node->link_0, a2 + 1, callback);
        callback(node->field_10, a2);
        avl_walk(node->link_8, a2 + 1, callback);
    }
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
            v3 = (a2[v1 + 1] << 8) | (v2 << 16);
        if (v1 + 2 < a3)
            v3 |= a2[v1 + 2];
        *p = *(rodata.table_6000 + (v3 >> 18));
        p[1] = rodata.table_6000[(v3 >> 12) & 0x3f];
        uint8_t v4;
        if (v1 + 1 >= a3)
            v4 = 61;
        else
            v4 = rodata.table_6000[(v3 >> 6) & 0x3f];
        p[2] = v4;
        uint8_t v5;
        if (v1 + 2 >= a3)
            v5 = 61;
        else
            v5 = rodata.table_6000[v3 & 0x3f];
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
            break;
        char *match = strchr((const char *)rodata.table_6000, *text);
        if (!match)
            return -1;
        int32_t v4 = v1 + 6;
        v2 = (v2 << 6) | ((uint64_t)match - (uint64_t)&rodata);
        if (v4 < 8) {
            v1 = v4;
        } else {
            v1 -= 2;
            a1[result] = v2 >> (v1 & 0x1f);
            result++;
        }
        text++;
    }
    return result;
}

int32_t run_program(char *text, int32_t a2, int32_t *a3)
{
    struct frame_of_run_program frame;

    frame.local_20 = text;
    frame.local_24 = a2;
    frame.local_30 = a3;
    int32_t v1 = 0;
    int32_t v2 = 0;
    for (int32_t i = 200;; i--) {
        bool v3;
        if (i <= 0)
            v3 = 0;
        else
            v3 = v1 + 1 < frame.local_24;
        if (!(v3 & 1)) {
            frame.local_14 = -4;
            break;
        }
        char c = frame.local_20[v1];
        char c2 = frame.local_20[v1 + 1];
        if (c && v2 <= 1) {
            frame.local_14 = -1;
            break;
        }
        if (v2 == 16) {
            frame.local_14 = -2;
            break;
        }
        switch (c) {
        case 0:
            *(frame.local_70 + v2) = c2;
            v1 += 2;
            v2++;
            continue;
        case 1: {
            int32_t v4 = v2 - 1;
            *(frame.local_70 + (v2 - 2)) += *(frame.local_70 + v4);
            v1 += 2;
            v2 = v4;
            continue;
        }
        case 2: {
            int32_t v5 = v2 - 1;
            *(frame.local_70 + (v2 - 2)) -= *(frame.local_70 + v5);
            v1 += 2;
            v2 = v5;
            continue;
        }
        case 3: {
            int32_t v6 = v2 - 1;
            *(frame.local_70 + (v2 - 2)) *= *(frame.local_70 + v6);
            v1 += 2;
            v2 = v6;
            continue;
        }
        case 4:
            *(frame.local_70 + v2) = *(frame.local_70 + (v2 - 1));
            v1 += 2;
            v2++;
            continue;
        case 5: {
            uint32_t v7 = *(frame.local_70 + (v2 - 1));
            *(frame.local_70 + (v2 - 1)) = *(frame.local_70 + (v2 - 2));
            *(frame.local_70 + (v2 - 2)) = v7;
            break;
        }
        case 6:
            v2--;
            v1 = !(*(frame.local_70 + v2) & 1) ? v1 + 2 : c2 & 0x1e;
            continue;
        case 7:
            *(frame.local_70 + (v2 - 1)) >>= c2 & 7;
            break;
        case 8:
            v1 += 2;
            v2--;
            continue;
        case 9:
            *frame.local_30 = *(frame.local_70 + (v2 - 1)) ^ (*(frame.local_70 + (v2 - 2)) << 8);
            frame.local_14 = v2;
            return frame.local_14;
        default:
            frame.local_14 = -3;
            return frame.local_14;
        }
        v1 += 2;
    }
    return frame.local_14;
}

int32_t format_date(char *buffer, uint64_t size, uint32_t a3)
{
    char *p = *(data_rel_ro_7dc0.table_7dc0 + (int32_t)(a3 / 86400UL % 7));
    int32_t v1 = a3 / 86400UL;
    int32_t i = 1970;
    for (; v1 >= func_2bb0(i) + 365; i++)
        v1 = v1 - func_2bb0(i) - 365;
    int32_t j = 0;
    for (;;) {
        uint8_t v2 = *(rodata.table_606c + j);
        bool v3;
        if (j == 1)
            v3 = func_2bb0(i) != 0;
        else
            v3 = 0;
        int32_t v4 = v2 + (v3 & 1);
        j++;
        if (v1 < v4)
            break;
        v1 -= v4;
    }
    return snprintf(buffer, size, "%s %04d-%02d-%02d %02d:%02d:%02d", p, i, j, v1 + 1, (int)(a3 % 86400UL / 3600), (int)((int32_t)(a3 % 86400UL / 60) % 60L), (int)(a3 % 86400UL % 60));
}

static int32_t func_2bb0(int32_t a1)
{
    bool v1;
    if ((uint32_t)(a1 % 4L))
        v1 = 0;
    else
        v1 = (uint32_t)(a1 % 100L) || !(uint32_t)(a1 % 400L);
    return v1 & 1;
}

int32_t map_add(uint8_t *text, int32_t a2)
{
    struct struct3 *node = func_2cb0(text);
    if (!node->next) {
        node->next = calloc(1, strlen((const char *)text) + 17);
        if (!node->next)
            return -1;
        strcpy(node->next->text_c, (const char *)text);
    }
    struct struct3 *node2 = node->next;
    int32_t result = a2 + node2->field_8;
    node2->field_8 = result;
    return result;
}

static struct struct3 *func_2cb0(uint8_t *right)
{
    uint32_t v1 = 5381;
    for (uint8_t *p = right; *p; p++)
        v1 = v1 * 33 + *p;
    struct struct3 *node = (struct struct3 *)(data.table_8130[0].items_0 + v1 % 13UL);
    for (;;) {
        bool v2;
        if (!node->next)
            v2 = 0;
        else
            v2 = strcmp((char *)node->next + 12, (const char *)right) != 0;
        if (!(v2 & 1))
            break;
        node = node->next;
    }
    return node;
}

int32_t map_remove(uint8_t *a1)
{
    struct struct3 *node = func_2cb0(a1);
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
            p->field_8 = ((uint64_t (*)(uint64_t))a1->callback_0)(size << 1);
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
                    uint64_t length2 = strlen(*(char **)(&data_rel_ro_7dc0.field_7e00 + frame.local_40 * 3));
                    if (length2 == frame.local_38) {
                        int32_t order = memcmp(frame.local_28, *(char **)(&data_rel_ro_7dc0.field_7e00 + frame.local_40 * 3), frame.local_38);
                        if (!order)
                            break;
                    }
                    frame.local_40++;
                }
                errno = 0;
                int64_t v1 = strtol(frame.local_30 + 1, &frame.local_48, 0);
                if (errno || frame.local_48 - 1 == frame.local_30 || *frame.local_48) {
                    frame.local_18 = "not a number";
                } else if (v1 >= *(int64_t *)(&data_rel_ro_7dc0.field_7e08 + frame.local_40 * 3) && v1 <= *(data_rel_ro_7dc0.table_7e10 + frame.local_40 * 3)) {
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

int32_t evaluate_expression(char *text, int32_t *a2)
{
    struct frame_of_evaluate_expression frame;

    frame.local_18 = text;
    frame.local_20 = a2;
    frame.local_30.field_0 = frame.local_18;
    frame.local_30.field_8 = 0;
    int32_t v1 = func_31e0(&frame.local_30);
    *frame.local_20 = v1;
    if (!*frame.local_30.field_0)
        return frame.local_30.field_8;
    return 3;
}

static int32_t func_31e0(struct struct6 *a1)
{
    int32_t result = func_3290(a1);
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
        uint32_t v2 = func_3290(a1);
        result = c != '+' ? result - v2 : result + v2;
    }
    return result;
}

static uint32_t func_3290(struct struct6 *a1)
{
    uint32_t result = func_3370(a1);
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
        uint32_t v2 = func_3370(a1);
        if (c == '/' && !v2)
            a1->field_8 = 2;
        else if (c == '*')
            result *= v2;
        else
            result /= v2;
    }
    return result;
}

static int32_t func_3370(struct struct6 *a1)
{
    if (*a1->field_0 == '-') {
        a1->field_0++;
        return -func_3370(a1);
    }
    if (*a1->field_0 == '(') {
        a1->field_0++;
        int32_t result = func_31e0(a1);
        if (*a1->field_0 == ')')
            a1->field_0++;
        else
            a1->field_8 = 1;
        return result;
    }
    if (*a1->field_0 < '0' || *a1->field_0 > '9')
        a1->field_8 = 1;
    int32_t result2 = 0;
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
    if (a1->field_8 < a2 || func_35b0(a1, (uint64_t)a1->field_8 + length + 1))
        return -1;
    memmove((void *)((uint64_t)a1->field_0 + (uint64_t)a2 + length), (const void *)((uint64_t)a1->field_0 + (uint64_t)a2), a1->field_8 - a2);
    memcpy((void *)((uint64_t)a1->field_0 + (uint64_t)a2), text, length);
    a1->field_8 += length;
    *(uint8_t *)((uint64_t)a1->field_0 + (uint64_t)a1->field_8) = 0;
    return 0;
}

static int32_t func_35b0(struct struct7 *a1, uint64_t a2)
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

struct struct8 *buffer_release(struct struct8 *a1)
{
    struct frame_of_buffer_release frame;

    frame.local_18 = a1;
    free(frame.local_18->field_0);
    struct struct8 *p = frame.local_18;
    memset(&frame, 0, 24);
    p->field_0 = frame.local_30[0];
    p->field_8 = (uint64_t)frame.local_30[1];
    p->field_10 = (uint64_t)frame.local_30[2];
    return p;
}

int32_t heap_pop(int32_t *a1, int32_t *a2)
{
    bool v1;
    if (!*(uint64_t *)a1) {
        v1 = 0;
    } else {
        *a2 = a1[2];
        uint64_t v2 = *(uint64_t *)a1;
        *(uint64_t *)a1 = v2 - 1;
        int32_t v3 = a1[v2 + 1];
        uint64_t v4 = 0;
        for (;;) {
            uint64_t v5 = (v4 << 1) + 1;
            if (*(uint64_t *)a1 <= v5)
                break;
            if (*(uint64_t *)a1 > (v4 << 1) + 2) {
                int32_t *p = a1 + v5;
                v5 = p[2] <= p[3] ? v5 : (v4 << 1) + 2;
            }
            if (a1[v5 + 2] >= v3)
                break;
            a1[v4 + 2] = a1[v5 + 2];
            v4 = v5;
        }
        a1[v4 + 2] = v3;
        v1 = 1;
    }
    return v1 & 1;
}

struct struct9 *merge_lists(struct struct9 *node, struct struct9 *node2)
{
    struct frame_of_merge_lists frame;

    frame.local_18 = node;
    frame.local_20 = node2;
    frame.local_28 = NULL;
    struct struct9 **p = &frame.local_28;
    for (;;) {
        bool v1;
        if (!frame.local_18)
            v1 = 0;
        else
            v1 = frame.local_20 != NULL;
        if (!(v1 & 1))
            break;
        if (frame.local_18->field_0 <= frame.local_20->field_0) {
            *p = frame.local_18;
            frame.local_18 = frame.local_18->next;
        } else {
            *p = frame.local_20;
            frame.local_20 = frame.local_20->next;
        }
        p = &(*p)->next;
    }
    struct struct9 *node3;
    if (!frame.local_18)
        node3 = frame.local_20;
    else
        node3 = frame.local_18;
    *p = node3;
    return frame.local_28;
}

void matrix_multiply(int32_t *a1, int32_t *a2, int32_t *a3, int32_t count, int32_t count2, int32_t count3)
{
    for (int32_t i = 0; i < count; i++) {
        for (int32_t j = 0; j < count3; j++) {
            int32_t v1 = a1[i * count3 + j];
            for (int32_t k = 0; k < count2; k++)
                v1 += a2[i * count2 + k] * a3[k * count3 + j];
            a1[i * count3 + j] = v1;
        }
    }
}

int32_t format_text(uint8_t *a1, uint64_t a2, char *text, ...)
{
    struct frame_of_format_text frame;
    va_list unnamed;
    va_start(unnamed, text);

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
    *(double *)(frame.local_110 + 6) = x;
    *(double *)(frame.local_110 + 8) = x2;
    *(double *)(frame.local_110 + 10) = x3;
    *(double *)(frame.local_110 + 12) = x4;
    *(double *)(frame.local_110 + 14) = x5;
    *(double *)(frame.local_110 + 16) = x6;
    *(double *)(frame.local_110 + 18) = x7;
    *(double *)(frame.local_110 + 20) = x8;
    frame.local_110[5] = (char *)v3;
    frame.local_110[4] = (char *)v2;
    frame.local_110[3] = (char *)v1;
    frame.local_18 = a1;
    frame.local_20 = a2;
    frame.local_28 = text;
    frame.local_38[0] = frame.local_18;
    frame.local_38[1] = frame.local_18 + (frame.local_20 - 1);
    frame.local_40 = frame.local_110;
    frame.local_48 = frame.argument_0;
    frame.local_4c = 48;
    frame.local_50 = 24;
    while (*frame.local_28) {
        if (*frame.local_28 == '%') {
            frame.local_54 = 0;
            for (;;) {
                char *p = frame.local_28;
                frame.local_28 = p + 1;
                bool v4;
                if (p[1] < '0')
                    v4 = 0;
                else
                    v4 = *frame.local_28 <= '9';
                if (!(v4 & 1))
                    break;
                frame.local_54 = *frame.local_28 + frame.local_54 * 10 - 48;
            }
            if (*frame.local_28 == 'd') {
                int32_t v5 = frame.local_50;
                char **p2;
                if ((uint32_t)v5 > 40) {
                    p2 = frame.local_48;
                    frame.local_48 = p2 + 1;
                } else {
                    char **p3 = frame.local_40;
                    frame.local_50 = v5 + 8;
                    p2 = (char **)((uint8_t *)p3 + v5);
                }
                frame.local_58 = *(int32_t *)p2;
                if (frame.local_58 < 0)
                    func_3d80((struct struct10 *)frame.local_38, '-');
                int32_t v6;
                if (frame.local_58 >= 0)
                    v6 = frame.local_58;
                else
                    v6 = -frame.local_58;
                func_3dc0((struct struct10 *)frame.local_38, v6, 10, frame.local_54);
            } else if (*frame.local_28 == 'x') {
                int32_t v7 = frame.local_50;
                char **p4;
                if ((uint32_t)v7 > 40) {
                    p4 = frame.local_48;
                    frame.local_48 = p4 + 1;
                } else {
                    char **p5 = frame.local_40;
                    frame.local_50 = v7 + 8;
                    p4 = (char **)((uint8_t *)p5 + v7);
                }
                func_3dc0((struct struct10 *)frame.local_38, *(int32_t *)p4, 16, frame.local_54);
            } else if (*frame.local_28 == 's') {
                int32_t v8 = frame.local_50;
                char **p6;
                if ((uint32_t)v8 > 40) {
                    p6 = frame.local_48;
                    frame.local_48 = p6 + 1;
                } else {
                    char **p7 = frame.local_40;
                    frame.local_50 = v8 + 8;
                    p6 = (char **)((uint8_t *)p7 + v8);
                }
                frame.local_60 = *p6;
                while (*frame.local_60) {
                    func_3d80((struct struct10 *)frame.local_38, *frame.local_60);
                    frame.local_60++;
                }
            } else {
                if (!*frame.local_28)
                    break;
                func_3d80((struct struct10 *)frame.local_38, *frame.local_28);
            }
        } else {
            func_3d80((struct struct10 *)frame.local_38, *frame.local_28);
        }
        frame.local_28++;
    }
    *frame.local_38[0] = 0;
    return *(int32_t *)frame.local_38 - *(int32_t *)&frame.local_18;
}

static void func_3d80(struct struct10 *a1, char c)
{
    if (a1->field_8 > a1->field_0) {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        *p = c;
    }
}

static void func_3dc0(struct struct10 *a1, uint32_t a2, uint32_t a3, int32_t a4)
{
    struct frame_of_func_3dc0 frame;

    frame.local_18 = a1;
    frame.local_1c = a2;
    frame.local_20 = a3;
    frame.local_24 = a4;
    int32_t i = 0;
    do {
        *(frame.local_30 + i) = "0123456789abcdef\000\000"[frame.local_1c % frame.local_20];
        frame.local_1c /= frame.local_20;
        i++;
    } while (frame.local_1c);
    for (;;) {
        int32_t v1 = frame.local_24;
        frame.local_24 = v1 - 1;
        if (i >= v1)
            break;
        func_3d80(frame.local_18, '0');
    }
    while (i) {
        i--;
        func_3d80(frame.local_18, *(frame.local_30 + i));
    }
}

int32_t parse_header(struct struct11 *a1, uint8_t *a2, uint64_t a3)
{
    if (a3 < 8)
        return -1;
    a1->field_0 = (a1->field_0 & 0xfff8) | (*a2 >> 5);
    if (!(a1->field_0 & 7))
        return -2;
    a1->field_0 = (a1->field_0 & 0xfff7) | (((*a2 >> 4) & 1) << 3);
    a1->field_0 = (a1->field_0 & 0xf) | ((((*a2 & 0xf) << 8) | a2[1]) << 4);
    a1->field_2 = (a2[2] << 8) | a2[3];
    a1->field_4 = (a2[4] << 24) | (a2[5] << 16) | (a2[6] << 8) | a2[7];
    if (a1->field_2 > a3 - 8)
        return -3;
    a1->field_8 = a2 + 8;
    return a1->field_2 + 8;
}

int32_t clip_rect(struct struct13 *a1, struct struct12 *a2)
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

void add_sample(struct struct14 *a1, float a2)
{
    if (__builtin_isnan(a2))
        return;
    uint32_t v1 = a1->field_0;
    a1->field_0 = v1 + 1;
    if (!v1) {
        a1->field_1c = a2;
        a1->field_18 = a2;
    }
    if (a2 < a1->field_18)
        a1->field_18 = a2;
    if (a1->field_1c < a2)
        a1->field_1c = a2;
    double x = a2 - a1->field_8;
    a1->field_8 += x / a1->field_0;
    a1->field_10 += x * (a2 - a1->field_8);
}

double deviation(struct struct15 *a1)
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
            x = (*(data_rel_ro_7dc0.table_7e58 + *p2 * 2L))(p2, x);
            *a3 += x;
            if (x2 < x) {
                x2 = x;
                p = *(char **)(&data_rel_ro_7dc0.field_7e50 + *p2 * 2L);
            }
        }
    }
    return p;
}

static double func_4410(struct struct16 *a1)
{
    return 3.141592653589793 * a1->field_8 * a1->field_8;
}

static double func_4440(struct struct17 *a1)
{
    return (double)a1->field_8 * a1->field_c;
}

static double func_4470(struct struct18 *a1)
{
    return 0.4330127018922193 * a1->field_8 * a1->field_8;
}

int32_t rank_of(void *items, uint64_t count, void *key)
{
    qsort(items, count, 12, (int (*)(const void *, const void *))func_4530);
    void *p = bsearch(key, items, count, 12, (int (*)(const void *, const void *))func_4530);
    return !p ? 0 : (int64_t)((uint64_t)p - (uint64_t)items) / ((__int128)0xcULL) + 1;
}

static int32_t func_4530(struct struct20 *a1, struct struct19 *a2)
{
    if (a1->field_0 == a2->field_0)
        return strcmp((char *)a1 + 4, (char *)a2 + 4);
    return a2->field_0 < a1->field_0 ? -1 : 1;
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

static void func_48d0(void)
{
    *(int32_t *)(data.table_80f8 + 4) = 9;
}

void program_20(int32_t count)
{
    for (int32_t i = 0; i <= count; i++) {
        char *p = (&data.field_8100)[i * 3L];
        printf("%s %d\n", p, func_4950(i));
    }
}

static int32_t func_4950(int32_t a1)
{
    int32_t result = thread_data;
    thread_data = result + 1;
    int32_t *p = (&data.field_8108)[a1 * 3L];
    for (;;) {
        int32_t *p2 = p + 1;
        result += *p;
        switch (p2 == *(data.table_8110 + a1 * 3L)) {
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
    frame.local_58 = a1;
    *(uint64_t *)(frame.local_80 + 8) = a2;
    frame.local_80[0] = frame.local_58;
    frame.local_80[1] = 2;
    frame.local_80[2] = 3;
    int32_t v1 = _setjmp((struct __jmp_buf_tag *)data.table_81a0);
    if (!v1)
        func_4a90(frame.local_80, 3);
    int32_t v2 = func_4a90(frame.local_80, 2);
    frame.local_84 = v2;
    int32_t v3 = func_4b10(frame.local_58 + 9);
    printf("%d %d\n", frame.local_84, v3);
    return frame.local_54;
}

static int32_t func_4a90(int32_t *a1, int32_t count)
{
    int32_t value = ((uint64_t)a1 & 0x3f) == 0;
    for (int32_t i = 0; i < count; i++)
        value += a1[i];
    if (count == 3)
        longjmp((struct __jmp_buf_tag *)data.table_81a0, value);
    return value;
}

static int32_t func_4b10(int32_t a1)
{
    struct frame_of_func_4b10 frame;

    frame.local_14 = a1;
    int32_t v1 = frame.local_14;
    frame.local_20 = frame.local_40;
    int32_t *p = __builtin_alloca((((uint32_t)v1 * 4L + 15) & ~0xf) + 512);
    frame.local_38 = p + 64;
    frame.local_28 = (uint32_t)v1;
    frame.local_2c = 0;
    while (frame.local_14 > frame.local_2c) {
        frame.local_38[frame.local_2c] = frame.local_2c * frame.local_2c;
        frame.local_2c++;
    }
    int32_t *p2 = frame.local_38;
    frame.local_3c = p2[frame.local_14 - 1];
    int32_t v2 = p2[(int32_t)(frame.local_14 / 2L)];
    return frame.local_3c + v2;
}

void program_22(uint32_t a1, uint64_t a2)
{
    printf("%g\n", func_4c40("iiiiiiid" + 6, (uint64_t)a1, 0UL, 0UL, 0UL, 0UL, 2.5, 0UL, 0UL, a2));
    printf("%g\n", func_4c40("iiiiiiid", (uint64_t)a1, 2UL, 3UL, 4UL, 5UL, 0.5, 6UL, 7UL));
}

static double func_4c40(char *text, ...)
{
    struct frame_of_func_4c40 frame;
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
    copy_arguments64(&unnamed, frame.argument_0, 3);
    *(double *)(frame.local_f0 + 48) = x;
    *(double *)(frame.local_f0 + 64) = x2;
    *(double *)(frame.local_f0 + 80) = x3;
    *(double *)(frame.local_f0 + 96) = x4;
    *(double *)(frame.local_f0 + 112) = x5;
    *(double *)(frame.local_f0 + 128) = x6;
    *(double *)(frame.local_f0 + 144) = x7;
    *(double *)(frame.local_f0 + 160) = x8;
    *(uint64_t *)(frame.local_f0 + 40) = v5;
    *(uint64_t *)(frame.local_f0 + 32) = v4;
    *(uint64_t *)(frame.local_f0 + 24) = v3;
    *(uint64_t *)(frame.local_f0 + 16) = v2;
    *(uint64_t *)(frame.local_f0 + 8) = v1;
    frame.local_18 = text;
    frame.local_30.field_10 = (double *)frame.local_f0;
    frame.local_30.field_8 = (double *)frame.argument_0;
    frame.local_30.field_4 = 48;
    frame.local_30.field_0 = 8;
    frame.local_38 = func_4cf0(frame.local_18, &frame.local_30);
    return frame.local_38;
}

static double func_4cf0(char *text, struct struct21 *a2)
{
    double result = 0.0;
    for (; *text; text++) {
        double x;
        if (*text == 'i') {
            int32_t v1 = a2->field_0;
            double *p;
            if ((uint32_t)v1 > 40) {
                p = a2->field_8;
                a2->field_8 = p + 1;
            } else {
                double *p2 = a2->field_10;
                a2->field_0 = v1 + 8;
                p = (double *)((uint8_t *)p2 + v1);
            }
            x = (double)*(int32_t *)p;
        } else {
            int32_t v2 = a2->field_4;
            double *p3;
            if ((uint32_t)v2 > 160) {
                p3 = a2->field_8;
                a2->field_8 = p3 + 1;
            } else {
                double *p4 = a2->field_10;
                a2->field_4 = v2 + 16;
                p3 = (double *)((uint8_t *)p4 + v2);
            }
            x = *p3;
        }
        result = result + result + x;
    }
    return result;
}

void program_23(int32_t a1, struct struct22 *a2)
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
    printf("%d %d %s\n", v1 > 0, errno == 34, text);
}

int32_t program_24(int32_t a1, uint64_t a2)
{
    struct frame_of_program_24 frame;

    frame.local_18 = a1;
    *(uint64_t *)(frame.local_2e + 14) = a2;
    __builtin_memcpy(frame.local_2e, "a short label", 14);
    frame.local_60.field_28 = frame.local_18;
    func_4f70(frame.local_2e, &frame.local_60);
    func_4fa0(&frame.local_60);
    func_4f70(frame.local_2e + frame.local_18, &frame.local_60);
    return frame.local_14;
}

static void func_4f70(char *text, struct struct24 *a2)
{
    printf("%s %ld\n", text, a2->field_28);
}

static void func_4fa0(struct struct24 *destination)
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

    memcpy(frame.local_60, "the quick brown fox jumps over a lazy dog\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000", 64);
    shift((uint64_t *)frame.local_60, 3);
    puts(frame.local_60);
    return *(int32_t *)(frame.local_60 + 76);
}

void program_26(int32_t a1)
{
    func_50c0(a1 + 0.5);
    func_50c0(strtod("nan", NULL));
}

static void func_50c0(double a1)
{
    if ((__builtin_isnan(a1) || a1 == 1.5) && !__builtin_isnan(a1))
        puts("same");
    putchar(46);
}
