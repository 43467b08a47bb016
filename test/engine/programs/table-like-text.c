// A table whose first bytes look like a string stays one object.
// builds: x86_64 -O2
#include "common.h"

static const struct { char tag; char zero; short rest[8]; } rows[3] = {{'@', 0, {1}}, {'A', 0, {2}}, {'B', 0, {3}}};

KEEP static int tag_of(int row) { return rows[row].tag; }

int main(int argc, char **argv) { printf("%d %d\n", tag_of(argc), tag_of(argc + 1)); }
