import { Op } from "../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { Language } from "../sleigh/language.ts";

/** Room for the widest value, so that no two temporaries overlap. */
const TEMPORARY_STRIDE = 64n;

/** A plain number takes the size of what it stands beside. */
export type Source = Varnode | number | bigint;

/** Writes the p-code of a correction. Each value gets a temporary of its own. */
export class Emitter {
  readonly language: Language;
  ops: RawOp[] = [];
  #nextTemporary: bigint;

  /** Its temporaries lie above those of `others`. */
  constructor(language: Language, others: readonly RawOp[] = []) {
    this.language = language;
    this.#nextTemporary = language.scratchOffset;
    for (const { output } of others) {
      if (output?.space.kind === SpaceKind.Temporary && output.offset >= this.#nextTemporary)
        this.#nextTemporary = output.offset + TEMPORARY_STRIDE;
    }
  }

  /** What has been emitted since the last call. */
  take(): RawOp[] {
    const { ops } = this;
    this.ops = [];
    return ops;
  }

  constant(value: number | bigint, size: number): Varnode {
    return this.language.varnode(this.language.constantSpace, BigInt.asUintN(size * 8, BigInt(value)), size);
  }

  register(name: string): Varnode {
    const register = this.language.register(name);
    if (register === undefined) throw new Error(`${this.language.id} has no register ${name}`);
    return register;
  }

  /** A view of `size` bytes, from `offset` bytes above the least significant. */
  part(whole: Varnode, offset: number, size: number): Varnode {
    if (whole.space.kind === SpaceKind.Constant) return this.constant(whole.offset >> BigInt(offset * 8), size);
    const at = whole.space.isBigEndian ? whole.size - offset - size : offset;
    return this.language.varnode(whole.space, whole.offset + BigInt(at), size, whole.isPcRelative);
  }

  emit(opcode: Op, output: Varnode | null, ...inputs: Varnode[]): void {
    this.ops.push({ opcode, output, inputs });
  }

  op(opcode: Op, size: number, ...inputs: Varnode[]): Varnode {
    const output = this.language.varnode(this.language.temporarySpace, this.#nextTemporary, size);
    this.#nextTemporary += TEMPORARY_STRIDE;
    this.emit(opcode, output, ...inputs);
    return output;
  }

  copy(to: Varnode, from: Source): void {
    this.emit(Op.COPY, to, this.#sized(from, to.size));
  }

  /** The value as it is now, safe from later writes. */
  snapshot(value: Varnode): Varnode {
    return this.op(Op.COPY, value.size, value);
  }

  unary(opcode: Op, a: Varnode): Varnode {
    return this.op(opcode, a.size, a);
  }

  binary(opcode: Op, a: Varnode, b: Source): Varnode {
    return this.op(opcode, a.size, a, this.#sized(b, a.size));
  }

  /** An operation that gives a boolean. */
  test(opcode: Op, a: Varnode, b: Source): Varnode {
    return this.op(opcode, 1, a, this.#sized(b, a.size));
  }

  not(condition: Varnode): Varnode {
    return this.op(Op.BOOL_NEGATE, 1, condition);
  }

  isNegative(value: Varnode): Varnode {
    return this.test(Op.INT_SLESS, value, 0);
  }

  isUnordered(a: Varnode, b: Varnode): Varnode {
    return this.test(Op.BOOL_OR, this.op(Op.FLOAT_NAN, 1, a), this.op(Op.FLOAT_NAN, 1, b));
  }

  select(condition: Varnode, whenTrue: Varnode, whenFalse: Source): Varnode {
    return this.op(Op.SELECT, whenTrue.size, condition, whenTrue, this.#sized(whenFalse, whenTrue.size));
  }

  /** All ones if the condition holds, else zero. */
  mask(condition: Varnode, size: number): Varnode {
    return this.unary(Op.INT_2COMP, this.resize(condition, size));
  }

  resize(value: Varnode, size: number, isSigned = false): Varnode {
    if (size === value.size) return value;
    if (size < value.size) return this.op(Op.SUBPIECE, size, value, this.constant(0, 4));
    return this.op(isSigned ? Op.INT_SEXT : Op.INT_ZEXT, size, value);
  }

  offset(pointer: Varnode, bytes: number): Varnode {
    return bytes === 0 ? pointer : this.binary(Op.INT_ADD, pointer, bytes);
  }

  load(pointer: Varnode, size: number): Varnode {
    return this.op(Op.LOAD, size, this.constant(this.language.dataSpace.index, 8), pointer);
  }

  store(pointer: Varnode, value: Varnode): void {
    this.emit(Op.STORE, null, this.constant(this.language.dataSpace.index, 8), pointer, value);
  }

  /** Marks the last LOAD or STORE. */
  allowUnaligned(): void {
    const at = this.ops.findLastIndex(({ opcode }) => opcode === Op.LOAD || opcode === Op.STORE);
    this.ops[at] = { ...this.ops[at], isUnaligned: true };
  }

  /** Emits ops that run only if the condition holds. */
  when(condition: Varnode, emit: () => void): void {
    const skips = this.not(condition);
    const start = this.ops.length;
    emit();
    const distance = this.constant(this.ops.length - start + 1, 4);
    this.ops.splice(start, 0, { opcode: Op.CBRANCH, output: null, inputs: [distance, skips] });
  }

  #sized(source: Source, size: number): Varnode {
    return typeof source === "object" ? source : this.constant(source, size);
  }
}
