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
  readonly #language: Language;
  readonly #uniqueBase: number;
  readonly #match: Match;
  readonly #address: bigint;
  readonly #handles: (Handle | null)[][] = [];
  #next: bigint;
  #ops: RawOp[] = [];
  #slotOps: readonly RawOp[] | null = [];
  #isImplemented = true;
  /** Whether the constant last evaluated came from the instruction's address. */
  #isPcRelative = false;

  constructor(language: Language, uniqueBase: number, match: Match, root: MatchNode, address: bigint) {
    this.#language = language;
    this.#uniqueBase = uniqueBase;
    this.#match = match;
    this.#address = address;
    this.#next = address + BigInt(root.end);
    this.aimExpressions();
    this.#bind(root);
  }

  /** A match is shared between addresses, so its expressions must be told which one is meant. */
  aimExpressions(): void {
    const unit = BigInt(this.#language.codeSpace.wordSize);
    this.#match.start = BigInt.asIntN(64, this.#address / unit);
    this.#match.next = BigInt.asIntN(64, (this.#address + BigInt(this.#match.root?.end ?? 0)) / unit);
  }

  handleOf(node: MatchNode, index: number): Handle | null {
    return this.#handles[node.index]?.[index] ?? null;
  }

  /** Null if a constructor that is reached has no template. */
  emit(root: MatchNode, span: number, slotOps: readonly RawOp[] | null): RawOp[] | null {
    this.#next = this.#address + BigInt(span);
    this.#slotOps = slotOps;
    this.#run(root);
    return this.#isImplemented ? this.#ops : null;
  }

  #bind(node: MatchNode): Handle | null {
    const { definition, children } = node;
    if (definition === null) return null;
    const handles: (Handle | null)[] = [];
    this.#handles[node.index] = handles;
    for (let index = 0; index < children.length; index++) {
      const child = children[index];
      handles.push(
        child.definition === null
          ? this.#bindField(definition.operands[index], node, child.position)
          : this.#bind(child),
      );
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
    const [
      spaceTerm,
      sizeTerm,
      pointerSpaceTerm,
      pointerOffsetTerm,
      pointerSizeTerm,
      temporarySpaceTerm,
      temporaryOffsetTerm,
    ] = terms;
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
        if (term.tag === Tag.ConstNext2) return this.#next + BigInt(this.lengthOfNext());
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

  /** For `inst_next2`; the decoder supplies it. */
  lengthOfNext: () => number = () => 0;

  #varnode({ operands }: Term, handles: readonly (Handle | null)[]): Varnode {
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
    for (const template of templates) {
      const first = template.inputs.length > 0 ? template.inputs[0].operands[1] : undefined;
      if (template.code === BUILD) {
        const child = node.children[first?.index ?? 0];
        if (child.definition !== null) this.#run(child);
      } else if (template.code === DELAY_SLOT) {
        if (this.#slotOps === null) this.#isImplemented = false;
        else this.#ops.push(...this.#slotOps);
      } else if (template.code === LABEL) {
        labels ??= [];
        labels[first?.index ?? 0] = this.#ops.length;
      } else {
        const at = this.#emitOp(template, handles);
        if (first?.tag === Tag.ConstRelative) branches = [...(branches ?? []), at];
      }
    }
    for (const at of branches ?? []) {
      const { opcode, output, inputs } = this.#ops[at];
      const distance = BigInt.asUintN(32, BigInt((labels?.[Number(inputs[0].offset)] ?? at + 1) - at));
      this.#ops[at] = {
        opcode,
        output,
        inputs: [this.#language.varnode(this.#language.constantSpace, distance, 4), ...inputs.slice(1)],
      };
    }
  }

  /** Returns the op's own place, among the loads and stores of its dynamic operands. */
  #emitOp(template: OpTemplate, handles: readonly (Handle | null)[]): number {
    const inputs: Varnode[] = [];
    for (const term of template.inputs) {
      const input = this.#varnode(term, handles);
      const access = this.#dynamicAccess(term, handles);
      if (access !== null) this.#ops.push({ opcode: Op.LOAD, output: input, inputs: access });
      inputs.push(input);
    }
    const output = template.output === null ? null : this.#varnode(template.output, handles);
    const at = this.#ops.push({ opcode: template.code, output, inputs }) - 1;
    const access = template.output === null ? null : this.#dynamicAccess(template.output, handles);
    if (access !== null && output !== null)
      this.#ops.push({ opcode: Op.STORE, output: null, inputs: [...access, output] });
    return at;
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
    this.#ops.push({
      opcode: Op.INT_ADD,
      output: sum,
      inputs: [handle.pointer, language.varnode(language.constantSpace, BigInt(plus), size)],
    });
    return [space, sum];
  }
}

function fixed(space: AddressSpace, offset: bigint, size: number, isPcRelative: boolean): Handle {
  return { space, offset, size, isPcRelative, pointer: null, temporary: null };
}

function wrap({ addressSize, wordSize }: AddressSpace, offset: bigint): bigint {
  if (wordSize === 1) return BigInt.asUintN(addressSize * 8, offset);
  const limit = BigInt(wordSize) << BigInt(addressSize * 8);
  return ((BigInt.asIntN(64, offset) % limit) + limit) % limit;
}
