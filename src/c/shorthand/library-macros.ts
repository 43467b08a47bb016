// What the C library's headers expand to, printed as the macros that the source had. The tree keeps the calls.
import { CLASS_TABLE } from "../../idioms/ctype.ts";
import {
  bodiesOf,
  type Expression,
  type External,
  expressionsOf,
  type FunctionTree,
  type Local,
  partsOf,
  reference,
  type Statement,
} from "../tree/tree.ts";

const ERRNO_FUNCTIONS = new Set(["__errno_location", "__errno", "__error", "_errno"]);
/** By their bit in glibc's table, which holds each entry in big-endian order. */
const CLASSES = "upper lower alpha digit xdigit space print graph blank cntrl punct alnum".split(" ");

type Meaning = "errno-address" | "table-address" | "table";

export interface Macro {
  readonly name: string;
  readonly definition: string;
  readonly uses: External;
  readonly argument: Expression | null;
  readonly isNegated?: boolean;
}

export function isBehindMacro(callee: bigint | string | undefined): boolean {
  return typeof callee === "string" && (callee === CLASS_TABLE || ERRNO_FUNCTIONS.has(callee));
}

export class LibraryIdioms {
  readonly #isBigEndian: boolean;
  readonly #meanings = new Map<Local, { meaning: Meaning; callee: External }>();
  /** The locals that only the macros read. */
  readonly #hidden = new Set<Local>();

  constructor({ body, parameters, model }: FunctionTree) {
    this.#isBigEndian = model.isBigEndian === true;
    const statements = flatten(body);
    const assigned = new Map<Local, Expression[]>(parameters.map((local) => [local, [reference(local)]]));
    for (const statement of statements) {
      if (statement.kind !== "assign" || statement.target.kind !== "local") continue;
      const { local } = statement.target;
      assigned.get(local)?.push(statement.value) ?? assigned.set(local, [statement.value]);
    }
    for (const [local, values] of assigned) {
      const [first, ...others] = values.map((value) => this.#meaningOf(value));
      if (first && others.every((other) => other?.meaning === first.meaning)) this.#meanings.set(local, first);
    }
    if (this.#meanings.size === 0) return;
    for (const local of this.#meanings.keys()) this.#hidden.add(local);
    for (let size = -1; size !== this.#hidden.size; ) {
      size = this.#hidden.size;
      for (const statement of statements) if (!this.hides(statement)) this.#reveal(statement);
    }
  }

  hides(statement: Statement): boolean {
    return statement.kind === "assign" && statement.target.kind === "local" && this.isHidden(statement.target.local);
  }

  isHidden(local: Local): boolean {
    return this.#hidden.has(local);
  }

  macroFor(expression: Expression): Macro | undefined {
    if (expression.kind === "unary" && expression.operator === "*" && expression.type.size === 4) {
      const place = this.#meaningOf(expression.operand);
      if (place?.meaning !== "errno-address" || expression.type.kind !== "int" || !expression.type.isSigned) return;
      return { name: "errno", definition: `errno (*${place.callee.name}())`, uses: place.callee, argument: null };
    }
    const isTest = expression.kind === "binary" && (expression.operator === "!=" || expression.operator === "==");
    if (!isTest || expression.right.kind !== "integer" || expression.right.value !== 0n) return undefined;
    if (expression.left.kind !== "binary" || expression.left.operator !== "&") return undefined;
    const { left, right } = expression.left;
    if (left.kind !== "index" || right.kind !== "integer" || left.type.size !== 2) return undefined;
    const table = this.#meaningOf(left.base);
    const bit = CLASSES.findIndex((_, at) => right.value === 1n << BigInt(this.#isBigEndian ? at : at ^ 8));
    if (table?.meaning !== "table" || bit < 0) return undefined;
    const name = `is_${CLASSES[bit]}`;
    const definition = `${name}(c) (((*${CLASS_TABLE}())[c] & 0x${right.value.toString(16)}) != 0)`;
    return { name, definition, uses: table.callee, argument: left.index, isNegated: expression.operator === "==" };
  }

  #meaningOf(expression: Expression): { meaning: Meaning; callee: External } | undefined {
    if (expression.kind === "local") return this.#meanings.get(expression.local);
    if (expression.kind === "cast" && expression.type.kind === "pointer") return this.#meaningOf(expression.operand);
    if (expression.kind === "unary" && expression.operator === "*") {
      const place = this.#meaningOf(expression.operand);
      return place?.meaning === "table-address" ? { ...place, meaning: "table" } : undefined;
    }
    if (expression.kind !== "call" || expression.callee.kind !== "external") return undefined;
    const callee = expression.callee.external;
    if (callee.address !== null) return undefined;
    if (ERRNO_FUNCTIONS.has(callee.name)) return { meaning: "errno-address", callee };
    return callee.name === CLASS_TABLE ? { meaning: "table-address", callee } : undefined;
  }

  #reveal(statement: Statement): void {
    const visit = (expression: Expression): void => {
      const macro = this.macroFor(expression);
      if (expression.kind === "local") this.#hidden.delete(expression.local);
      const parts = macro === undefined ? partsOf(expression) : macro.argument === null ? [] : [macro.argument];
      for (const part of parts) visit(part);
    };
    for (const expression of expressionsOf(statement)) visit(expression);
  }
}

function flatten(body: readonly Statement[], all: Statement[] = []): Statement[] {
  for (const statement of body) {
    all.push(statement);
    for (const inner of bodiesOf(statement)) flatten(inner, all);
  }
  return all;
}
