// The notation of rewrite rules, and its parser. A rule is its identity, written as text, so the two cannot drift
// apart:
//
//     rule("merge-left", "(x << #a) << #b => x << (#a + #b)", ({ a, b, bits }) => a + b < bits)
//
// One rule serves every width, and both orders of a commutative operation. A suffix `s` makes an operator signed, and
// `f` makes it compare floats.
//
// Layer: simplify. It may import ir and the layers before that.
import { Op } from "../../pcode/opcode.ts";
import { givesBoolean, isExtension } from "../../pcode/opcode-classes.ts";

/** A rule speaks of at most two widths, besides booleans and the counts of variable shifts. */
export enum Width {
  Wide,
  Narrow,
  Boolean,
  Count,
  Unknown,
}

export interface Pattern {
  readonly kind: "variable" | "constant" | "number" | "operation";
  width: Width;
  readonly opcode: Op;
  readonly operands: readonly Pattern[];
  /** For a variable or a constant: its letter's place in the alphabet. */
  readonly slot: number;
  readonly number: number;
}

/** The constants `#a`, `#b` and `#c`, unsigned, and the facts of the two widths. */
export interface Bindings {
  readonly a: bigint;
  readonly b: bigint;
  readonly c: bigint;
  readonly bits: bigint;
  readonly ones: bigint;
  readonly sign: bigint;
  readonly narrowBits: bigint;
  readonly narrowOnes: bigint;
}

export interface Rule {
  readonly name: string;
  readonly identity: string;
  readonly guard: ((bindings: Bindings) => boolean) | undefined;
}

/**
 * An identity `before => after`, with every nested operation in parentheses. `x y z f g` are wide, `u v` narrow,
 * `p q r` boolean and `n` a shift count; `#a #b #c` match constants. `low` takes the narrow part of a wide value.
 */
export function rule(name: string, identity: string, guard?: Rule["guard"]): Rule {
  return { name, identity, guard };
}

const INFIX = new Map<string, Op>([
  ["+", Op.INT_ADD],
  ["-", Op.INT_SUB],
  ["*", Op.INT_MULT],
  ["/", Op.INT_DIV],
  ["/s", Op.INT_SDIV],
  ["%", Op.INT_REM],
  ["%s", Op.INT_SREM],
  ["&", Op.INT_AND],
  ["|", Op.INT_OR],
  ["^", Op.INT_XOR],
  ["<<", Op.INT_LEFT],
  [">>", Op.INT_RIGHT],
  [">>s", Op.INT_SRIGHT],
  ["==", Op.INT_EQUAL],
  ["!=", Op.INT_NOTEQUAL],
  ["<", Op.INT_LESS],
  ["<=", Op.INT_LESSEQUAL],
  ["<s", Op.INT_SLESS],
  ["<=s", Op.INT_SLESSEQUAL],
  ["&&", Op.BOOL_AND],
  ["||", Op.BOOL_OR],
  ["==f", Op.FLOAT_EQUAL],
  ["!=f", Op.FLOAT_NOTEQUAL],
  ["<f", Op.FLOAT_LESS],
  ["<=f", Op.FLOAT_LESSEQUAL],
]);
const PREFIX = new Map<string, Op>([
  ["-", Op.INT_2COMP],
  ["~", Op.INT_NEGATE],
  ["!", Op.BOOL_NEGATE],
]);
const NAMED = new Map<string, Op>([
  ["zext", Op.INT_ZEXT],
  ["sext", Op.INT_SEXT],
  ["low", Op.SUBPIECE],
  ["carry", Op.INT_CARRY],
  ["scarry", Op.INT_SCARRY],
  ["sborrow", Op.INT_SBORROW],
  ["select", Op.SELECT],
  ["rotate", Op.INT_ROTATE],
  ["nan", Op.FLOAT_NAN],
]);
const TOKEN = /#?[a-z]+|-?\d+|(?:<<|>>|<=|==|!=|&&|\|\||[</%])[sf]?|\S/g;

export function parseIdentity(identity: string): { before: Pattern; after: Pattern } {
  const [before, after] = identity.split(" => ").map((side) => parseExpression((side.match(TOKEN) ?? []).reverse()));
  spreadWidth(before, Width.Wide);
  spreadWidth(after, before.width);
  return { before, after };
}

function parseExpression(tokens: string[]): Pattern {
  const left = parseTerm(tokens);
  const opcode = INFIX.get(tokens.at(-1) ?? "");
  if (opcode === undefined) return left;
  tokens.pop();
  return operation(opcode, [left, parseTerm(tokens)]);
}

function parseTerm(tokens: string[]): Pattern {
  const token = tokens.pop() ?? "";
  const prefix = PREFIX.get(token);
  if (prefix !== undefined) return operation(prefix, [parseTerm(tokens)]);
  if (token === "(") {
    const inner = parseExpression(tokens);
    tokens.pop();
    return inner;
  }
  const named = NAMED.get(token);
  if (named !== undefined) {
    const operands: Pattern[] = [];
    while (tokens.pop() !== ")") operands.push(parseExpression(tokens));
    return operation(named, operands);
  }
  if (/\d/.test(token)) return leaf("number", Width.Unknown, 0, Number(token));
  const slot = token.charCodeAt(token.length - 1) - "a".charCodeAt(0);
  if (token.startsWith("#")) return leaf("constant", Width.Unknown, slot, 0);
  if ("uv".includes(token)) return leaf("variable", Width.Narrow, slot, 0);
  if ("pqr".includes(token)) return leaf("variable", Width.Boolean, slot, 0);
  return leaf("variable", token === "n" ? Width.Count : Width.Wide, slot, 0);
}

function leaf(kind: Pattern["kind"], width: Width, slot: number, number: number): Pattern {
  return { kind, width, opcode: Op.CONSTANT, operands: [], slot, number };
}

function operation(opcode: Op, operands: Pattern[]): Pattern {
  let width = commonWidth(opcode === Op.SELECT ? operands.slice(1) : operands);
  if (givesBoolean(opcode)) width = Width.Boolean;
  if (isExtension(opcode)) width = Width.Wide;
  if (opcode === Op.SUBPIECE) width = Width.Narrow;
  return { kind: "operation", width, opcode, operands, slot: 0, number: 0 };
}

function commonWidth(patterns: readonly Pattern[]): Width {
  return patterns.find(({ width }) => width < Width.Count)?.width ?? Width.Unknown;
}

/** Constants and numbers take the width of what they stand beside. */
function spreadWidth(pattern: Pattern, outer: Width): void {
  if (pattern.width === Width.Unknown) pattern.width = outer;
  let inner: Width = pattern.width;
  if (givesBoolean(pattern.opcode)) inner = commonWidth(pattern.operands);
  if (isExtension(pattern.opcode)) inner = Width.Narrow;
  if (pattern.opcode === Op.SUBPIECE || inner === Width.Unknown) inner = Width.Wide;
  for (const operand of pattern.operands) spreadWidth(operand, inner);
}
