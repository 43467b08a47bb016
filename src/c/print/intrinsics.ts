// The text of the operations that C lacks. Each is a built-in that GCC and Clang share, or a call of a small `static
// inline` helper, whose definition is noted for the translation unit.
//
// A helper exists where C leaves something undefined that the machine defines, such as a shift by the whole width.
//
// Layer: c/print. It may import c/shorthand and the layers before that.
import { type CType, intType } from "../../abi/types.ts";
import { Op } from "../../pcode/opcode.ts";
import { roundUpToPowerOfTwo } from "../../pcode/sizes.ts";
import { floatSuffix } from "./literals.ts";

/** The `static inline` helpers that a translation unit needs, by name. */
export type Helpers = Map<string, string>;

/** The `va_list` of a variadic function. */
export const ARGUMENT_LIST = "unnamed";

const FLOAT_BUILTINS = new Map([
  [Op.FLOAT_ABS, "fabs"],
  [Op.FLOAT_SQRT, "sqrt"],
  [Op.FLOAT_FMA, "fma"],
  [Op.FLOAT_CEIL, "ceil"],
  [Op.FLOAT_FLOOR, "floor"],
  [Op.FLOAT_ROUND, "round"],
  [Op.FLOAT_ROUND_CURRENT, "nearbyint"],
  [Op.FLOAT_ROUND_ZERO, "trunc"],
]);
const ATOMIC_BUILTINS = new Map([
  [Op.ATOMIC_EXCHANGE, "exchange_n"],
  [Op.ATOMIC_ADD, "fetch_add"],
  [Op.ATOMIC_AND, "fetch_and"],
  [Op.ATOMIC_OR, "fetch_or"],
  [Op.ATOMIC_XOR, "fetch_xor"],
]);

const QUAD_UNION = "union { uint64_t parts[2]; long double value; } both";
const LOW_HALF = "(__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)";

/** Notes a helper's definition, and gives its call. */
function helperCall(
  helpers: Helpers,
  result: string,
  name: string,
  parameters: string,
  body: readonly string[],
  operands: string,
): string {
  helpers.set(
    name,
    `static inline ${result} ${name}(${parameters})\n{\n${body.map((line) => `    ${line}\n`).join("")}}`,
  );
  return `${name}(${operands})`;
}

/** On Windows `__builtin_thread_pointer` does not give the TEB. */
export function printThreadBlock(helpers: Helpers): string {
  const body = [
    "void *block;",
    "#if defined(__x86_64__)",
    '__asm__ volatile("movq %%gs:0x30, %0" : "=r"(block));',
    "#elif defined(__i386__)",
    '__asm__ volatile("movl %%fs:0x18, %0" : "=r"(block));',
    "#else",
    '__asm__ volatile("mov %0, x18" : "=r"(block));',
    "#endif",
    "return block;",
  ];
  return helperCall(helpers, "void *", "current_teb", "void", body, "");
}

export function printIntrinsic(opcode: Op, size: number, typeName: string, operands: string, helpers: Helpers): string {
  const float = FLOAT_BUILTINS.get(opcode);
  if (float !== undefined) return `__builtin_${float}${floatSuffix(size)}(${operands})`;
  const atomic = ATOMIC_BUILTINS.get(opcode);
  if (atomic !== undefined) return `__atomic_${atomic}(${operands}, __ATOMIC_SEQ_CST)`;
  const bits = size * 8;
  const word = intType(roundUpToPowerOfTwo(size), false).name;
  const signed = intType(roundUpToPowerOfTwo(size), true).name;
  const helper = (result: string, name: string, parameters: string, ...body: string[]): string =>
    helperCall(helpers, result, `${name}${bits}`, parameters, body, operands);
  const shifted = `${word} x, uint64_t count`;
  switch (opcode) {
    case Op.TRAP:
      return "__builtin_trap()";
    case Op.ALLOCA:
      return `__builtin_alloca(${operands})`;
    case Op.NEXT_ARGUMENT:
      return `va_arg(${ARGUMENT_LIST}, ${typeName})`;
    case Op.VARARGS:
      return helperCall(
        helpers,
        "void",
        `copy_arguments${bits}`,
        "va_list *from, void *to, int count",
        ["for (int i = 0; i < count; i++)", `    ((${word} *)to)[i] = va_arg(*from, ${word});`],
        `&${ARGUMENT_LIST}, ${operands}`,
      );
    case Op.FENCE:
      return "__atomic_thread_fence(__ATOMIC_SEQ_CST)";
    case Op.RETURN_ADDRESS:
      return "__builtin_return_address(0)";
    case Op.THREAD_POINTER:
      return "__builtin_thread_pointer()";
    case Op.ATOMIC_COMPARE_EXCHANGE:
      return `__sync_val_compare_and_swap(${operands})`;
    case Op.FLOAT_ROUND_EVEN: {
      // `nearbyint` would go by the rounding mode.
      const [round, fabs] = ["round", "fabs"].map((name) => `__builtin_${name}${floatSuffix(size)}`);
      const body = `return ${fabs}(${round}(x) - x) == 0.5 ? 2 * ${round}(x / 2) : ${round}(x);`;
      return helper(typeName, "round_to_even", `${typeName} x`, body);
    }
    case Op.FLOAT_NAN:
      return `(__builtin_isnan(${operands}) != 0)`;
    case Op.BYTE_SWAP:
      return size === 1 ? `((uint8_t)(${operands}))` : `__builtin_bswap${bits}(${operands})`;
    case Op.POPCOUNT:
      return size > 8
        ? helper("int", "count_ones", `${word} x`, "return __builtin_popcountll(x) + __builtin_popcountll(x >> 64);")
        : `__builtin_popcountll((${word})(${operands}))`;
    case Op.LZCOUNT:
      return helper(
        "int",
        "leading_zeros",
        `${word} x`,
        `return x == 0 ? ${bits} : __builtin_clzll(x) - ${64 - bits};`,
      );
    case Op.TZCOUNT:
      return helper("int", "trailing_zeros", `${word} x`, `return x == 0 ? ${bits} : __builtin_ctzll(x);`);
    case Op.INT_LEFT:
      return helper(word, "shift_left", shifted, `return count < ${bits} ? x << count : 0;`);
    case Op.INT_RIGHT:
      return helper(word, "shift_right", shifted, `return count < ${bits} ? x >> count : 0;`);
    case Op.INT_SRIGHT:
      return helper(
        word,
        "shift_right_signed",
        shifted,
        `return (${signed})x >> (count < ${bits} ? count : ${bits - 1});`,
      );
    case Op.INT_ROTATE:
      return helper(word, "rotate_left", shifted, `return x << (count & ${bits - 1}) | x >> (-count & ${bits - 1});`);
    case Op.INT_SCARRY:
    case Op.INT_SBORROW: {
      const operation = opcode === Op.INT_SCARRY ? "add" : "sub";
      return helper(
        "int",
        `${operation}_overflows`,
        `${signed} a, ${signed} b`,
        `${signed} result;`,
        `return __builtin_${operation}_overflow(a, b, &result);`,
      );
    }
    case Op.FLOAT_FLOAT2FLOAT: {
      const body = [`volatile ${typeName} rounded = x;`, "return rounded;"];
      return helperCall(helpers, typeName, `round_to_${typeName}`, "long double x", body, operands);
    }
    case Op.PIECE:
      if (size === 16)
        return helper(
          "long double",
          "join_float",
          "uint64_t high, uint64_t low",
          `${QUAD_UNION} = { .parts = { [${LOW_HALF}] = low, [!${LOW_HALF}] = high } };`,
          "return both.value;",
        );
      return helper(
        "long double",
        "join_float",
        "uint16_t high, uint64_t low",
        "union { uint64_t parts[2]; long double value; } both = { .parts = { low, high } };",
        "return both.value;",
      );
    case Op.SUBPIECE:
      if (size === 16)
        return helper(
          "uint64_t",
          "bytes_of_float",
          "long double value, int offset",
          `${QUAD_UNION} = { .value = value };`,
          `uint64_t low = both.parts[${LOW_HALF}], high = both.parts[!${LOW_HALF}];`,
          "return offset >= 8 ? high >> (offset - 8) * 8 : low >> offset * 8 | high << (63 - offset * 8) << 1;",
        );
      return helper(
        "uint64_t",
        "bytes_of_float",
        "long double value, int offset",
        "union { long double value[2]; uint8_t bytes[24]; } both = { .value = { value } };",
        "uint64_t part;",
        "__builtin_memcpy(&part, both.bytes + offset, sizeof part);",
        "return part;",
      );
    case Op.BLOCK_COPY:
      return helper(
        "void",
        "block_copy",
        "void *to, const void *from, uint64_t count",
        "for (uint64_t i = 0; i < count; i++)",
        `    ((${word} *)to)[i] = ((const ${word} *)from)[i];`,
      );
    case Op.COPY:
      return `__builtin_memmove(${operands})`;
    case Op.STORE:
      return `__builtin_memcpy(${operands})`;
    case Op.BLOCK_FILL:
      if (size === 1) return `__builtin_memset(${operands})`;
      return helper(
        "void",
        "block_fill",
        `void *to, ${word} value, uint64_t count`,
        "for (uint64_t i = 0; i < count; i++)",
        `    ((${word} *)to)[i] = value;`,
      );
    default:
      throw new Error(`${Op[opcode]} is no intrinsic`);
  }
}

/** A float's bits as an integer, or the other way round. `widest` is the size of C's largest integer. */
export function printReinterpretation(
  from: CType,
  to: CType,
  operand: string,
  widest: number,
  helpers: Helpers,
): string {
  const float = to.kind === "float" ? to : from;
  if (float.kind !== "float") throw new Error("a reinterpretation needs a float");
  const word = intType(Math.min(2 ** Math.ceil(Math.log2(float.valueSize)), widest), false).name;
  const union = `union { ${word} bits; ${float.name} value; } both`;
  const bits = float.valueSize * 8;
  return float === to
    ? helperCall(
        helpers,
        float.name,
        `float${bits}_from_bits`,
        `${word} bits`,
        [`${union} = { .bits = bits };`, "return both.value;"],
        operand,
      )
    : helperCall(
        helpers,
        word,
        `bits_of_float${bits}`,
        `${float.name} value`,
        [`${union} = { .value = value };`, "return both.bits;"],
        operand,
      );
}
