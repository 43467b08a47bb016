import { Op } from "../pcode/opcode.ts";
import { type AddressSpace, type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { Operand, OpTemplate, Term } from "./grammar.ts";
import type { Language } from "./language.ts";
import type { Match, MatchNode } from "./match.ts";
import { Tag } from "./sla-reader.ts";

const BUILD = 60;
const DELAY_SLOT = 61;
const LABEL = 65;
const POINTER_SUM_OFFSET = 0x100;

enum Selector {
  Space,
  Offset,
  Size,
  Slice,
}

/** What an operand stands for. With a `pointer`, it is memory there, and `temporary` stands in for its value. */
export interface Handle {
  readonly space: AddressSpace;
  readonly offset: bigint;
  readonly size: number;
  readonly isPcRelative: boolean;
  readonly pointer: Varnode | null;
  readonly temporary: AddressSpace | null;
}

/** Gives a match its operands' meanings and its p-code, at one address. */
export class Translation {
  /** The p-code or the text would differ at another address. */
  usesAddress = false;
  /** It names `inst_next2`, so the decoder must supply `lengthOfNext` and emit again. */
  looksAhead = false;
  lengthOfNext = 0;
  readonly #language: Language;
  readonly #uniqueBase: number;
  readonly #match: Match;
  readonly #address: bigint;
  readonly #handles: (Handle | null)[][];
  #next: bigint;
  #slotOps: readonly RawOp[] | null = null;
  #isImplemented = true;
  /** Whether the constant last evaluated came from the instruction's address. */
  #isPcRelative = false;

  constructor(language: Language, uniqueBase: number, match: Match, root: MatchNode, address: bigint) {
    this.#language = language;
    this.#uniqueBase = uniqueBase;
    this.#match = match;
    this.#address = address;
    this.#next = address;
    this.#handles = new Array(match.nodeCount);
    this.aimExpressions();
    this.#bind(root);
  }

  /** A match is shared between addresses, so its expressions must be told which one is meant. */
  aimExpressions(): void {
    if (this.#match.relativeCount > 0) aim(this.#match, this.#address, this.#language.codeSpace.wordSize);
  }

  handleOf(node: MatchNode, index: number): Handle | null {
    return this.#handles[node.index]?.[index] ?? null;
  }

  /** Null if a constructor that is reached has no template. */
  emit(root: MatchNode, span: number, slotOps: readonly RawOp[] | null): RawOp[] | null {
    this.#next = this.#address + BigInt(span);
    this.#slotOps = slotOps;
    emittedCount = 0;
    this.#run(root);
    return this.#isImplemented ? emitted.slice(0, emittedCount) : null;
  }

  #bind(node: MatchNode): Handle | null {
    const { definition, children } = node;
    if (definition === null) return null;
    const handles = children.length === 0 ? NO_HANDLES : new Array<Handle | null>(children.length);
    this.#handles[node.index] = handles;
    for (let index = 0; index < children.length; index++) {
      const child = children[index];
      handles[index] =
        child.definition === null
          ? this.#bindField(definition.operands[index], node, child.position)
          : this.#bind(child);
    }
    return definition.exported === null ? null : this.#export(definition.exported.operands, handles);
  }

  #bindField({ expression, choices, location }: Operand, node: MatchNode, position: number): Handle {
    const match = this.#match;
    match.usedAddress = false;
    const value = expression === null ? 0n : match.evaluate(expression, node, position);
    this.usesAddress ||= match.usedAddress;
    const choice = location ?? choices?.[Number(value)] ?? null;
    if (choice !== null && typeof choice === "object") return fixed(choice.space, choice.offset, choice.size, false);
    return fixed(
      this.#language.constantSpace,
      BigInt.asUintN(64, typeof choice === "bigint" ? choice : value),
      0,
      match.usedAddress,
    );
  }

  #export(terms: readonly Term[], handles: readonly (Handle | null)[]): Handle {
    const spaceTerm = terms[0];
    const sizeTerm = terms[1];
    const pointerSpaceTerm = terms[2];
    const pointerOffsetTerm = terms[3];
    const pointerSizeTerm = terms[4];
    const temporarySpaceTerm = terms[5];
    const temporaryOffsetTerm = terms[6];
    const size = this.#size(sizeTerm, handles);
    if (pointerSpaceTerm.tag === Tag.ConstReal) {
      const space =
        (spaceTerm.tag === Tag.ConstHandle ? handles[spaceTerm.index]?.space : undefined) ??
        this.#space(spaceTerm, handles);
      const source = pointerOffsetTerm.tag === Tag.ConstHandle ? handles[pointerOffsetTerm.index] : null;
      if (source === null)
        return fixed(space, wrap(space, this.#offset(pointerOffsetTerm, handles)), size, this.#isPcRelative);
      return {
        space,
        offset: source.offset,
        size,
        isPcRelative: source.isPcRelative,
        pointer: source.pointer,
        temporary: source.temporary,
      };
    }
    const space = this.#space(spaceTerm, handles);
    const pointerSpace = this.#space(pointerSpaceTerm, handles);
    const pointerOffset = this.#offset(pointerOffsetTerm, handles);
    if (pointerSpace.kind === SpaceKind.Constant)
      return fixed(space, wrap(space, pointerOffset * BigInt(space.wordSize)), size, this.#isPcRelative);
    const pointer = this.#language.varnode(
      pointerSpace,
      pointerOffset,
      this.#size(pointerSizeTerm, handles),
      this.#isPcRelative,
    );
    return {
      space,
      offset: this.#offset(temporaryOffsetTerm, handles),
      size,
      isPcRelative: false,
      pointer,
      temporary: this.#space(temporarySpaceTerm, handles),
    };
  }

  #space(term: Term, handles: readonly (Handle | null)[]): AddressSpace {
    if (term.tag === Tag.ConstSpace) return this.#language.spaces[term.index];
    if (term.tag !== Tag.ConstHandle) return this.#language.codeSpace;
    const handle = handles[term.index];
    return handle?.temporary ?? handle?.space ?? this.#language.constantSpace;
  }

  #size(term: Term, handles: readonly (Handle | null)[]): number {
    if (term.tag === Tag.ConstHandle) return handles[term.index]?.size ?? 0;
    return term.tag === Tag.ConstCurrentSpaceSize ? this.#language.codeSpace.addressSize : term.index;
  }

  #offset(term: Term, handles: readonly (Handle | null)[]): bigint {
    this.#isPcRelative = false;
    switch (term.tag) {
      case Tag.ConstHandle: {
        const handle = handles[term.index];
        if (handle === null) return 0n;
        if (term.selector === Selector.Space) return BigInt(this.#space(term, handles).index);
        if (term.selector === Selector.Size) return BigInt(handle.size);
        this.#isPcRelative = handle.isPcRelative;
        if (term.selector === Selector.Offset) return handle.offset;
        const isConstant = handle.space.kind === SpaceKind.Constant;
        return isConstant ? handle.offset >> BigInt(8 * (term.plus >> 16)) : handle.offset + BigInt(term.plus & 0xffff);
      }
      case Tag.ConstStart:
      case Tag.ConstNext:
      case Tag.ConstNext2:
        this.#isPcRelative = true;
        this.usesAddress = true;
        this.looksAhead ||= term.tag === Tag.ConstNext2;
        if (term.tag === Tag.ConstNext2) return this.#next + BigInt(this.lengthOfNext);
        return term.tag === Tag.ConstStart ? this.#address : this.#next;
      case Tag.ConstSpace:
      case Tag.ConstCurrentSpace:
        return BigInt(this.#space(term, handles).index);
      case Tag.ConstCurrentSpaceSize:
        return BigInt(this.#language.codeSpace.addressSize);
      default:
        return term.value;
    }
  }

  #varnode(term: Term, handles: readonly (Handle | null)[]): Varnode {
    if (term.varnodeOwner === this.#language) return term.varnode as Varnode;
    const { operands } = term;
    const varnode = this.#makeVarnode(operands, handles);
    const isFixed = operands[0].tag === Tag.ConstSpace && isFixedNumber(operands[1]) && isFixedNumber(operands[2]);
    if (isFixed) {
      term.varnode = varnode;
      term.varnodeOwner = this.#language;
    }
    return varnode;
  }

  #makeVarnode(operands: readonly Term[], handles: readonly (Handle | null)[]): Varnode {
    const space = this.#space(operands[0], handles);
    const offset = this.#offset(operands[1], handles);
    const size = this.#size(operands[2], handles);
    if (space.kind === SpaceKind.Register || space.kind === SpaceKind.Temporary)
      return this.#language.varnode(space, offset, size);
    const wrapped =
      space.kind === SpaceKind.Constant ? BigInt.asUintN(Math.min(size, 8) * 8, offset) : wrap(space, offset);
    return this.#language.varnode(space, wrapped, size, this.#isPcRelative);
  }

  #run(node: MatchNode): void {
    const templates = node.definition?.ops ?? null;
    if (templates === null) {
      this.#isImplemented = false;
      return;
    }
    const handles = this.#handles[node.index];
    let labels: number[] | undefined;
    let branches: number[] | undefined;
    for (let index = 0; index < templates.length; index++) {
      const template = templates[index];
      const first = template.inputs.length > 0 ? template.inputs[0].operands[1] : undefined;
      if (template.code === BUILD) {
        const child = node.children[first?.index ?? 0];
        if (child.definition !== null) this.#run(child);
      } else if (template.code === DELAY_SLOT) {
        if (this.#slotOps === null) this.#isImplemented = false;
        else for (const op of this.#slotOps) append(op);
      } else if (template.code === LABEL) {
        labels ??= [];
        labels[first?.index ?? 0] = emittedCount;
      } else {
        const at = this.#emitOp(template, handles);
        if (first?.tag === Tag.ConstRelative) branches = [...(branches ?? []), at];
      }
    }
    if (branches !== undefined) this.#aimBranches(branches, labels);
  }

  /** A branch to a label gets the distance to it, in ops. */
  #aimBranches(branches: readonly number[], labels: readonly number[] | undefined): void {
    for (const at of branches) {
      const { opcode, output, inputs } = emitted[at];
      const distance = BigInt.asUintN(32, BigInt((labels?.[Number(inputs[0].offset)] ?? at + 1) - at));
      emitted[at] = {
        opcode,
        output,
        inputs: [this.#language.varnode(this.#language.constantSpace, distance, 4), ...inputs.slice(1)],
      };
    }
  }

  /** Returns the op's own place, among the loads and stores of its dynamic operands. */
  #emitOp(template: OpTemplate, handles: readonly (Handle | null)[]): number {
    const terms = template.inputs;
    const first = terms.length > 0 ? this.#input(terms[0], handles) : null;
    let inputs: Varnode[];
    if (first === null) inputs = [];
    else if (terms.length === 1) inputs = [first];
    else if (terms.length === 2) inputs = [first, this.#input(terms[1], handles)];
    else inputs = terms.map((term, index) => (index === 0 ? first : this.#input(term, handles)));
    const output = template.output === null ? null : this.#varnode(template.output, handles);
    const at = emittedCount;
    append({ opcode: template.code, output, inputs });
    const access = template.output === null ? null : this.#dynamicAccess(template.output, handles);
    if (access !== null && output !== null)
      append({ opcode: Op.STORE, output: null, inputs: [access[0], access[1], output] });
    return at;
  }

  /** One that is memory at a computed address is loaded first. */
  #input(term: Term, handles: readonly (Handle | null)[]): Varnode {
    if (term.varnodeOwner === this.#language) return term.varnode as Varnode;
    const input = this.#varnode(term, handles);
    const access = this.#dynamicAccess(term, handles);
    if (access !== null) append({ opcode: Op.LOAD, output: input, inputs: access });
    return input;
  }

  /** The space and pointer inputs for a varnode that is memory at a computed address. */
  #dynamicAccess({ operands }: Term, handles: readonly (Handle | null)[]): Varnode[] | null {
    const offset = operands[1];
    const handle = offset.tag === Tag.ConstHandle ? handles[offset.index] : null;
    if (handle === null || handle.pointer === null) return null;
    const language = this.#language;
    const space = language.varnode(language.constantSpace, BigInt(handle.space.index), 8);
    const plus = offset.selector === Selector.Slice ? offset.plus & 0xffff : 0;
    if (plus === 0) return [space, handle.pointer];
    const { size } = handle.pointer;
    const sum = language.varnode(language.temporarySpace, BigInt(this.#uniqueBase + POINTER_SUM_OFFSET), size);
    append({
      opcode: Op.INT_ADD,
      output: sum,
      inputs: [handle.pointer, language.varnode(language.constantSpace, BigInt(plus), size)],
    });
    return [space, sum];
  }
}

/** The ops of the instruction being translated. They are copied out at the end, so one array serves all. */
const emitted: RawOp[] = [];
let emittedCount = 0;

function append(op: RawOp): void {
  emitted[emittedCount++] = op;
}

const NO_HANDLES: Handle[] = [];

/** Tells a match's expressions where the instruction lies. */
export function aim(match: Match, address: bigint, wordSize: number): void {
  const next = address + BigInt(match.root?.end ?? 0);
  match.start = BigInt.asIntN(64, wordSize === 1 ? address : address / BigInt(wordSize));
  match.next = BigInt.asIntN(64, wordSize === 1 ? next : next / BigInt(wordSize));
}

function isFixedNumber({ tag }: Term): boolean {
  return tag === Tag.ConstReal || tag === Tag.ConstSpace;
}

function fixed(space: AddressSpace, offset: bigint, size: number, isPcRelative: boolean): Handle {
  return { space, offset, size, isPcRelative, pointer: null, temporary: null };
}

function wrap({ addressSize, wordSize }: AddressSpace, offset: bigint): bigint {
  if (wordSize === 1) return BigInt.asUintN(addressSize * 8, offset);
  const limit = BigInt(wordSize) << BigInt(addressSize * 8);
  return ((BigInt.asIntN(64, offset) % limit) + limit) % limit;
}
