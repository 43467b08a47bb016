// Identities of comparisons and truth values. They bring a condition to one form, so that later passes have few shapes
// to look for. `pattern.ts` gives the notation.
//
// Layer: simplify. It may import ir and the layers before that.
import { type Bindings, type Rule, rule } from "./pattern.ts";

const fitsNarrow = ({ a, narrowOnes }: Bindings): boolean => a <= narrowOnes;
const fitsSigned = ({ a, ones, narrowOnes }: Bindings): boolean =>
  a <= narrowOnes >> 1n || ones - a <= narrowOnes >> 1n;

/** Rules that hold alike for `==` and `!=`, written with `==`. */
const EQUALITY_RULES: readonly Rule[] = [
  rule("difference-zero", "(x - y) == 0 => x == y"),
  rule("xor-zero", "(x ^ y) == 0 => x == y"),
  rule("move-addend", "(x + #a) == #b => x == (#b - #a)"),
  rule("difference-constant", "(x - y) == #a => (x - #a) == y", ({ a }) => a !== 0n),
  rule("multiple", "((x / #a) * #a) == x => (x % #a) == 0", ({ a }) => a !== 0n),
  rule("signed-multiple", "((x /s #a) * #a) == x => (x %s #a) == 0", ({ a, ones }) => a !== 0n && a !== ones),
  rule("move-xor", "(x ^ #a) == #b => x == (#b ^ #a)"),
  rule("move-negation", "-x == #a => x == -#a"),
  rule("move-complement", "~x == #a => x == ~#a"),
  rule("extended-constant", "zext(u) == #a => u == low(#a)", fitsNarrow),
  rule("sign-extended-constant", "sext(u) == #a => u == low(#a)", fitsSigned),
  rule("extended", "zext(u) == zext(v) => u == v"),
  rule("sign-extended", "sext(u) == sext(v) => u == v"),
];

/** Comparisons with a constant are strict, and negations move inwards. */
export const CONDITION_RULES: readonly Rule[] = [
  ...EQUALITY_RULES.flatMap(({ name, identity, guard }) => [
    rule(`equal-${name}`, identity, guard),
    rule(`unequal-${name}`, identity.replaceAll("==", "!="), guard),
  ]),
  rule("equal-self", "x == x => 1"),
  rule("unequal-self", "x != x => 0"),
  rule("less-self", "x < x => 0"),
  rule("signed-less-self", "x <s x => 0"),
  rule("boolean-true", "p != 0 => p"),
  rule("boolean-false", "p == 0 => !p"),
  rule("boolean-one", "p == 1 => p"),
  rule("boolean-not-one", "p != 1 => !p"),
  rule("boolean-flip", "p ^ 1 => !p"),
  rule("boolean-and", "p & q => p && q"),
  rule("boolean-or", "p | q => p || q"),
  rule("not-twice", "!!p => p"),
  rule("not-equal", "!(x == y) => x != y"),
  rule("not-unequal", "!(x != y) => x == y"),
  rule("not-less", "!(x < y) => y <= x"),
  rule("not-at-most", "!(x <= y) => y < x"),
  rule("not-signed-less", "!(x <s y) => y <=s x"),
  rule("not-signed-at-most", "!(x <=s y) => y <s x"),
  rule("not-and", "!(p && q) => !p || !q"),
  rule("not-or", "!(p || q) => !p && !q"),
  rule("and-true", "p && 1 => p"),
  rule("and-false", "p && 0 => 0"),
  rule("or-true", "p || 1 => 1"),
  rule("or-false", "p || 0 => p"),
  rule("and-same", "p && p => p"),
  rule("or-same", "p || p => p"),
  rule("select-or-true", "select(p, q, 1) => !p || q"),
  rule("select-or-false", "select(p, q, 0) => p && q"),
  rule("select-true-or", "select(p, 1, q) => p || q"),
  rule("select-false-or", "select(p, 0, q) => !p && q"),
  rule("choice-below", "select(p, #a, #b) <s #c => select(p, #a <s #c, #b <s #c)"),
  rule("choice-equal", "select(p, #a, #b) == #c => select(p, #a == #c, #b == #c)"),
  rule("below-zero", "x < 0 => 0"),
  rule("below-one", "x < 1 => x == 0"),
  rule("above-zero", "0 < x => x != 0"),
  rule("at-most-constant", "x <= #a => x < (#a + 1)", ({ a, ones }) => a !== ones),
  rule("at-least-zero", "0 <= x => 1"),
  rule("at-least-constant", "#a <= x => (#a - 1) < x", ({ a }) => a !== 0n),
  rule("signed-at-most-constant", "x <=s #a => x <s (#a + 1)", ({ a, sign }) => a !== sign - 1n),
  rule("signed-at-least-constant", "#a <=s x => (#a - 1) <s x", ({ a, sign }) => a !== sign),
  rule("extended-below", "zext(u) < #a => u < low(#a)", fitsNarrow),
  rule("extended-above", "#a < zext(u) => low(#a) < u", fitsNarrow),
  rule("extended-less", "zext(u) < zext(v) => u < v"),
  rule("sign-extended-less", "sext(u) <s sext(v) => u <s v"),
  rule("sign-extended-below", "sext(u) <s #a => u <s low(#a)", fitsSigned),
  rule("sign-extended-above", "#a <s sext(u) => low(#a) <s u", fitsSigned),
  rule("sign-extended-unsigned-below", "sext(u) < #a => u < low(#a)", fitsSigned),
  rule("sign-extended-unsigned-above", "#a < sext(u) => low(#a) < u", fitsSigned),
  rule("sign-extended-unsigned-less", "sext(u) < sext(v) => u < v"),
  rule("sign-bit-set", "(x >> #a) != 0 => x <s 0", ({ a, bits }) => a === bits - 1n),
  rule("sign-bit-clear", "(x >> #a) == 0 => -1 <s x", ({ a, bits }) => a === bits - 1n),

  rule("carry-of-constant", "carry(x, #a) => ~#a < x"),
  rule("carry-of-sum", "carry(x, y) => (x + y) < x"),
  rule("no-borrow-from-zero", "sborrow(x, 0) => 0"),
  rule("no-borrow-from-self", "sborrow(x, x) => 0"),
  rule("no-carry-from-zero", "scarry(x, 0) => 0"),
  rule("signed-below-from-sum", "scarry(x, #a) != ((x + #a) <s 0) => x <s -#a", ({ a, sign }) => a !== sign),
  rule("signed-not-below-from-sum", "scarry(x, #a) == ((x + #a) <s 0) => -#a <=s x", ({ a, sign }) => a !== sign),
  rule("either-neighbour", "(x == #a) || (x == #b) => (x - #a) < 2", ({ a, b }) => a + 1n === b),
  rule("neither-neighbour", "(x != #a) && (x != #b) => 1 < (x - #a)", ({ a, b }) => a + 1n === b),

  rule("float-at-least-from-flags", "(f <f g) == (nan(f) || nan(g)) => g <=f f"),
  rule("float-not-at-least-from-flags", "(f <f g) != (nan(f) || nan(g)) => !(g <=f f)"),
  rule("float-at-most-and-unequal", "(g <=f f) && (f !=f g) => g <f f"),
  rule("not-float-equal", "!(f ==f g) => f !=f g"),
  rule("not-float-unequal", "!(f !=f g) => f ==f g"),
  rule("unordered-or-less", "(nan(f) || nan(g)) || (f <f g) => !(g <=f f)"),
  rule("not-above-or-equal", "!(g <=f f) || ((nan(f) || nan(g)) || (f ==f g)) => !(g <f f)"),
  rule("at-least-and-unequal", "(g <=f f) && ((!nan(f) && !nan(g)) && (f !=f g)) => g <f f"),
];
