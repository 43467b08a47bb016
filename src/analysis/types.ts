import { type CType, type DataModel, DOUBLE, FLOAT, intType, pointerTo, VOID } from "../abi/types.ts";
import type { FunctionIr } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { asSum, type Term } from "./linear.ts";
import { roundUpToPowerOfTwo } from "./narrow.ts";

const MAX_POINTER_DEPTH = 2;

export function floatType(size: number, model: DataModel): CType | undefined {
  if (size === 4) return FLOAT;
  if (size === 8) return DOUBLE;
  return size === model.longDouble.valueSize ? model.longDouble : undefined;
}

export function readsFloats(opcode: Op): boolean {
  if (opcode === Op.FLOAT_INT2FLOAT || opcode === Op.FLOAT_UINT2FLOAT) return false;
  return (
    (opcode >= Op.FLOAT_EQUAL && opcode <= Op.FLOAT_ROUND) ||
    (opcode >= Op.FLOAT_ROUND_EVEN && opcode <= Op.FLOAT_TRUNC_UNSIGNED)
  );
}

export function givesFloat(opcode: Op): boolean {
  if (opcode === Op.FLOAT_TRUNC) return false;
  return (
    (opcode >= Op.FLOAT_ADD && opcode <= Op.FLOAT_ROUND) ||
    (opcode >= Op.FLOAT_ROUND_EVEN && opcode <= Op.FLOAT_UINT2FLOAT)
  );
}

/** Guesses a C type for each value from how it is made and used. A wrong guess costs a cast, never the behaviour. */
export class TypeInference {
  readonly #fn: FunctionIr;
  readonly #model: DataModel;
  /** Values that are copied to one another share a class, and so a type. */
  readonly #parents: Int32Array;
  readonly #isFloat: Uint8Array;
  /** Votes: above zero, the class is signed. */
  readonly #signedness: Int32Array;
  /** For a class of pointers, the values loaded and stored through them. */
  readonly #accessed = new Map<number, Value[]>();
  readonly #types = new Map<number, CType>();

  constructor(fn: FunctionIr, values: readonly Value[], model: DataModel) {
    this.#fn = fn;
    this.#model = model;
    this.#parents = new Int32Array(fn.graph.count);
    this.#isFloat = new Uint8Array(fn.graph.count);
    this.#signedness = new Int32Array(fn.graph.count);
    for (const value of values) this.#joinCopies(value);
    for (const value of values) this.#vote(value);
    const accesses = values.filter(
      (value) => fn.graph.opcode(value) === Op.LOAD || fn.graph.opcode(value) === Op.STORE,
    );
    // An address with one candidate for its base settles the doubt in those with several.
    const doubtful = accesses.filter((access) => !this.#noteAccess(access, true));
    for (const access of doubtful) this.#noteAccess(access, false);
  }

  typeOf(value: Value, depth = 0): CType {
    const root = this.#find(value);
    const known = this.#types.get(root);
    if (known !== undefined) return known;
    const size = this.#fn.graph.size(value);
    const accessed = this.#accessed.get(root);
    let type = this.#isFloat[root] || size === 10 ? floatType(size, this.#model) : undefined;
    if (type === undefined && accessed !== undefined) type = pointerTo(this.#pointee(accessed, depth), this.#model);
    type ??= intType(roundUpToPowerOfTwo(size), this.#signedness[root] > 0 && size === roundUpToPowerOfTwo(size));
    if (depth === 0) this.#types.set(root, type);
    return type;
  }

  isPointer(value: Value): boolean {
    const opcode = this.#fn.graph.opcode(value);
    return (
      opcode === Op.FRAME ||
      opcode === Op.ADDRESS ||
      opcode === Op.THREAD_POINTER ||
      this.#accessed.has(this.#find(value))
    );
  }

  #pointee(accessed: readonly Value[], depth: number): CType {
    const { graph } = this.#fn;
    if (depth >= MAX_POINTER_DEPTH || accessed.length === 0) return VOID;
    const size = graph.size(accessed[0]);
    if (accessed.some((value) => graph.size(value) !== size) || size !== roundUpToPowerOfTwo(size))
      return intType(1, false);
    const samples = accessed.filter((value) => !graph.isConstant(value));
    const sample = samples[0] ?? accessed[0];
    const kindOf = (value: Value): number =>
      this.#isFloat[this.#find(value)] + 2 * Number(this.#accessed.has(this.#find(value)));
    if (samples.some((value) => kindOf(value) !== kindOf(sample))) return intType(size, false);
    return this.typeOf(sample, depth + 1);
  }

  #find(value: number): number {
    let root = value;
    while (root < this.#parents.length && this.#parents[root] !== 0) root = this.#parents[root];
    for (let at = value; at !== root; ) {
      const next = this.#parents[at];
      this.#parents[at] = root;
      at = next;
    }
    return root;
  }

  #join(value: Value, other: Value): void {
    const { graph } = this.#fn;
    // Constants are shared by unrelated uses.
    if (graph.left(other) === 0 && graph.opcode(other) !== Op.INPUT && !graph.isPinned(other)) return;
    const a = this.#find(value);
    const b = this.#find(other);
    if (a !== b) this.#parents[b] = a;
  }

  #joinCopies(value: Value): void {
    const { graph } = this.#fn;
    const opcode = graph.opcode(value);
    if (opcode === Op.MULTIEQUAL) {
      for (const input of graph.list(value)) this.#join(value, input);
    } else if (opcode === Op.SELECT) {
      this.#join(value, graph.right(value));
      this.#join(value, graph.operand(value, 2));
    }
  }

  #vote(value: Value): void {
    const { graph } = this.#fn;
    const opcode = graph.opcode(value);
    const a = this.#find(graph.left(value));
    const b = this.#find(graph.right(value));
    if (givesFloat(opcode)) this.#isFloat[this.#find(value)] = 1;
    if (readsFloats(opcode)) {
      for (const operand of [a, b, this.#find(graph.operand(value, 2))])
        this.#isFloat[operand] = Number(!graph.isConstant(operand as Value));
    }
    switch (opcode) {
      case Op.INT_SLESS:
      case Op.INT_SLESSEQUAL:
      case Op.INT_SDIV:
      case Op.INT_SREM:
        this.#signedness[a]++;
        this.#signedness[b]++;
        break;
      case Op.INT_SEXT:
      case Op.INT_SRIGHT:
      case Op.FLOAT_INT2FLOAT:
        this.#signedness[a]++;
        this.#signedness[this.#find(value)]++;
        break;
      case Op.INT_LESS:
      case Op.INT_LESSEQUAL:
      case Op.INT_DIV:
      case Op.INT_REM:
        this.#signedness[a]--;
        this.#signedness[b]--;
        break;
      case Op.INT_RIGHT:
        this.#signedness[a]--;
        break;
      default:
    }
  }

  /** False if the base is in doubt and `mustBeSure` is set. */
  #noteAccess(access: Value, mustBeSure: boolean): boolean {
    const { graph } = this.#fn;
    const pointer = graph.left(access);
    if (graph.size(pointer) !== this.#model.pointerSize) return true;
    const candidates = asSum(graph, pointer).terms.filter((term) => this.#mayBeBase(term));
    if (mustBeSure && candidates.length > 1) return false;
    const base =
      candidates.find(({ value }) => this.isPointer(value)) ??
      candidates.find(({ value }) => graph.opcode(value) === Op.INPUT) ??
      candidates[0];
    const accessed = graph.opcode(access) === Op.LOAD ? access : graph.right(access);
    for (const holder of base === undefined ? [] : [base.value, pointer]) {
      const root = this.#find(holder);
      const list = this.#accessed.get(root) ?? [];
      list.push(accessed);
      this.#accessed.set(root, list);
    }
    return true;
  }

  #mayBeBase({ value, factor }: Term): boolean {
    const { graph } = this.#fn;
    const opcode = graph.opcode(value);
    return (
      factor === 1n && (graph.left(value) === 0 || opcode === Op.LOAD || opcode === Op.RESULT || opcode === Op.SELECT)
    );
  }
}
