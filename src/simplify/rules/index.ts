// All the rewrite rules, in the order in which the builder tries them.
//
// Layer: simplify. It may import ir and the layers before that.
import { ARITHMETIC_RULES, BITWISE_RULES } from "./arithmetic.ts";
import { CONDITION_RULES } from "./conditions.ts";
import type { Rule } from "./pattern.ts";

/** Of two rules that match, the earlier wins. */
export const RULES: readonly Rule[] = [...ARITHMETIC_RULES, ...BITWISE_RULES, ...CONDITION_RULES];
