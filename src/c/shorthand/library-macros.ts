// Finds what the C library's macros expand to, so that the C can have the macro again:
//
//     p = __errno_location();  *p = 22;                 becomes       errno = 22;
//     (*__ctype_b_loc())[c] & 0x800                     becomes       is_digit(c)
//
// The output defines each macro itself, as just that expansion. A local that only served to hold the call's result is
// hidden.
//
// Layer: c/shorthand. It may import c/lower and the layers before that.
import { CLASS_TABLE } from "../../idioms/ctype.ts";
import { addTo } from "../../pcode/groups.ts";
import { ERRNO_FUNCTIONS } from "../tree/library-calls.ts";
import {
  type Expression,
  type External,
  type FunctionTree,
  type Local,
  type Macro,
  reference,
  type Statement,
} from "../tree/tree.ts";
import { forEachBody, forEachExpression, forEachPart } from "../tree/walk.ts";

/** By their bit in glibc's table, which holds each entry in big-endian order. */
const CLASSES = "upper lower alpha digit xdigit space print graph blank cntrl punct alnum".split(" ");

/** What a pointer is: the result of one of the two functions, or the table that one leads to. */
type Meaning = "errno-address" | "table-address" | "table";

export class LibraryMacros {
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
      addTo(assigned, local, statement.value);
    }
    for (const [local, values] of assigned) {
      const [first, ...others] = values.map((value) => this.#meaningOf(value));
      if (first && others.every((other) => other?.meaning === first.meaning)) this.#meanings.set(local, first);
    }
    if (this.#meanings.size === 0) return;
    for (const local of this.#meanings.keys()) this.#hidden.add(local);
    // A local that is used outside a macro is shown, and so are those that its assignments use.
    for (let size = -1; size !== this.#hidden.size; ) {
      size = this.#hidden.size;
      for (const statement of statements) if (!this.hides(statement)) this.#reveal(statement);
    }
  }

  /** Whether a statement only assigns a hidden local. */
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
      if (macro === undefined) forEachPart(expression, visit);
      else if (macro.argument !== null) visit(macro.argument);
    };
    forEachExpression(statement, visit);
  }
}

function flatten(body: readonly Statement[], all: Statement[] = []): Statement[] {
  for (const statement of body) {
    all.push(statement);
    forEachBody(statement, (inner) => flatten(inner, all));
  }
  return all;
}
