import { EMPTY } from "../containers/arrays.ts";
import { lowHalf } from "../containers/halves.ts";
import { Memory } from "../pcode/memory.ts";
import { type AddressSpace, type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import { ProcessorDataError, ReadPastEndError } from "./errors.ts";
import type { Grammar } from "./grammar.ts";
import { DecodedInstruction, type DecoderServices } from "./instruction.ts";
import type { Context, Instruction, Language } from "./language.ts";
import { type Commit, Match, type MatchNode, WINDOW_SIZE } from "./match.ts";
import { type Keyed, PrefixCache } from "./prefix-cache.ts";
import type { ProcessorSpec } from "./processor-spec.ts";
import { type DecodeProbe, RelativeForms } from "./relative-forms.ts";
import { aim, Translation } from "./translate.ts";

/** Above the temporaries that the translator itself adds. */
const SCRATCH_OFFSET = 0x1000;

/** Its key is the bytes that the match looked at. */
interface Cached extends Keyed {
  /** Null if it depends on its address. It then has a match, from which each use makes its own instruction. */
  readonly instruction: Instruction | null;
  readonly match: Match | null;
}

/** An instruction that depends on its address, and is longer than this, hardly ever comes again. */
const LONGEST_REPEATED = 4;

/** What the decoder has done, for the benchmark. */
export const decoderCounts = { decoded: 0, matched: 0, translated: 0 };

/** The one decoder, for any language. */
export class Decoder implements Language {
  readonly id: string;
  readonly isBigEndian: boolean;
  readonly alignment: number;
  readonly spaces: readonly AddressSpace[];
  readonly codeSpace: AddressSpace;
  readonly dataSpace: AddressSpace;
  readonly constantSpace: AddressSpace;
  readonly registerSpace: AddressSpace;
  readonly temporarySpace: AddressSpace;
  readonly userOps: string[];
  readonly interned: Varnode[] = [];
  readonly defaultContext: Context;
  readonly processorSpec: ProcessorSpec;
  readonly scratchOffset: bigint;
  readonly truncatedPointerSize: number | null;
  readonly #grammar: Grammar;
  readonly #internedByKey = new Map<number, Varnode>();
  readonly #contexts = new Map<string, Context>();
  readonly #window = new Uint8Array(WINDOW_SIZE);
  #names: Map<string, string> | undefined;
  readonly #cache = new PrefixCache<Cached>();
  /** Null where an address unit is not a byte. */
  readonly #relativeForms: RelativeForms | null;
  #newest: DecodedInstruction | undefined;

  constructor(id: string, grammar: Grammar, spec: ProcessorSpec, truncatedPointerSize: number | null) {
    const spaceOf = (kind: SpaceKind): AddressSpace =>
      grammar.spaces.find((space) => space?.kind === kind) ?? grammar.codeSpace;
    this.id = id;
    this.isBigEndian = grammar.isBigEndian;
    this.alignment = grammar.alignment;
    this.spaces = grammar.spaces;
    this.codeSpace = grammar.codeSpace;
    this.dataSpace = grammar.spaces.find((space) => space?.name === spec.dataSpace) ?? grammar.codeSpace;
    this.constantSpace = spaceOf(SpaceKind.Constant);
    this.registerSpace = spaceOf(SpaceKind.Register);
    this.temporarySpace = spaceOf(SpaceKind.Temporary);
    this.userOps = [...grammar.userOps];
    this.processorSpec = spec;
    this.scratchOffset = BigInt(grammar.uniqueBase + SCRATCH_OFFSET);
    this.truncatedPointerSize = truncatedPointerSize;
    this.#grammar = grammar;
    const addressMask = BigInt.asUintN(8 * this.codeSpace.addressSize, BigInt(-this.alignment));
    const decodeProbe: DecodeProbe = (bytes, address, context) => {
      const region = { address, bytes, size: bytes.length, isReadOnly: true, isVolatile: false, isExecutable: true };
      return this.#decode(new Memory([region]), address, context, false);
    };
    this.#relativeForms = this.codeSpace.wordSize === 1 ? new RelativeForms(decodeProbe, addressMask) : null;
    const words = Math.max(1, ...[...grammar.contextFields.values()].map(({ startBit }) => (startBit >> 5) + 1));
    this.defaultContext = spec.context.reduce(
      (context, { name, value }) => this.withContext(context, name, Number(value)) ?? context,
      this.#context(
        Array.from({ length: words }, () => 0),
        null,
      ),
    );
  }

  userOpNumber(name: string): number {
    const number = this.userOps.indexOf(name);
    return number >= 0 ? number : this.userOps.push(name) - 1;
  }

  register(name: string): Varnode | undefined {
    const location = this.#grammar.locations.get(name);
    return location && this.varnode(location.space, location.offset, location.size);
  }

  registerName(location: Varnode): string | undefined {
    const keyOf = ({ space, offset, size }: Pick<Varnode, "space" | "offset" | "size">): string =>
      `${space.index}:${offset}:${size}`;
    this.#names ??= new Map([...this.#grammar.locations.values()].reverse().map((named) => [keyOf(named), named.name]));
    return this.#names.get(keyOf(location));
  }

  varnode(space: AddressSpace, offset: bigint, size: number, isPcRelative = false): Varnode {
    if (space.kind === SpaceKind.Constant || space.kind === SpaceKind.Memory)
      return { space, offset, size, id: -1, isPcRelative };
    const key = (Number(offset) * 2 + (space.kind === SpaceKind.Register ? 0 : 1)) * 128 + (size & 127);
    let varnode = this.#internedByKey.get(key);
    if (varnode === undefined) {
      varnode = { space, offset, size, id: this.#internedByKey.size, isPcRelative: false };
      this.#internedByKey.set(key, varnode);
      this.interned.push(varnode);
    }
    return varnode;
  }

  withContext(context: Context, variable: string, value: number): Context | undefined {
    const field = this.#grammar.contextFields.get(variable);
    if (field === undefined) return undefined;
    const shift = 32 - (field.startBit & 31) - field.width;
    const mask = (-1 >>> (32 - field.width)) << shift;
    const words = context.words.slice();
    words[field.startBit >> 5] = (words[field.startBit >> 5] & ~mask) | ((value << shift) & mask);
    return this.#context(words, null);
  }

  decode(memory: Memory, address: bigint, context: Context): Instruction | null {
    try {
      return this.#decode(memory, address, context, false);
    } catch (error) {
      if (error instanceof ReadPastEndError || error instanceof ProcessorDataError) throw error;
      // Tables are checked as they are used, and a damaged one leads outside them.
      throw this.#grammar.damaged(error);
    }
  }

  #decode(memory: Memory, address: bigint, context: Context, isSlot: boolean): Instruction | null {
    decoderCounts.decoded++;
    if (this.alignment > 1 && (lowHalf(address) >>> 0) % this.alignment !== 0) return null;
    const available = this.#fetch(memory, address);
    if (available === 0) return null;
    const cached = this.#cache.find(context.id, this.#window);
    if (cached?.instruction) {
      checkLength(memory, address, cached.instruction.length, available);
      return cached.instruction;
    }
    const match = cached?.match ?? this.#match(this.#window.slice(), context, address);
    const { root } = match;
    checkLength(memory, address, root?.end ?? match.examined, available);
    if (root === null || (isSlot && match.delay > 0)) return null;

    const instruction = new DecodedInstruction(match, root, context, address, this.#services);
    const forms = isSelfContained(match) ? this.#relativeForms : null;
    let form = forms?.find(match, context);
    if (form === undefined) {
      const translation = this.#translate(instruction, match, root, memory, address, isSlot);
      if (translation === null) return null;
      if (translation.usesAddress && !translation.looksAhead) form = forms?.add(match, context, address);
      instruction.isShared = !translation.usesAddress && match.delay === 0;
    }
    if (cached === undefined) this.#remember(context, match, instruction.isShared ? instruction : null);
    if (form !== undefined) instruction.relocation = { form, address, target: relativeTarget(match, address) };
    return instruction;
  }

  /** Gives an instruction its delay slots and its p-code. Null if a slot is no instruction. */
  #translate(
    instruction: DecodedInstruction,
    match: Match,
    root: MatchNode,
    memory: Memory,
    address: bigint,
    isSlot: boolean,
  ): Translation | null {
    decoderCounts.translated++;
    let slotOps: readonly RawOp[] | null = EMPTY;
    while (instruction.span - root.end < match.delay) {
      const slot = this.#decodeAfter(instruction, memory, address);
      if (slot === null) return null;
      instruction.slots = [...instruction.slots, slot];
      instruction.span += slot.length;
      instruction.nextContext = slot.nextContext;
      slotOps = slotOps && slot.ops && [...slotOps, ...slot.ops];
    }
    const translation = new Translation(this, this.#grammar.uniqueBase, match, root, address);
    let ops = translation.emit(root, instruction.span, slotOps);
    if (translation.looksAhead && !isSlot) {
      translation.lengthOfNext = this.#decodeAfter(instruction, memory, address)?.length ?? 0;
      ops = translation.emit(root, instruction.span, slotOps);
    }
    instruction.setTranslation({ match, root, translation }, ops);
    // Most are asked for their text at once or never, and what it is made from is several times their size.
    this.#newest?.forgetParse();
    this.#newest = instruction;
    return translation;
  }

  #decodeAfter({ span, nextContext }: Instruction, memory: Memory, address: bigint): Instruction | null {
    return this.#decode(memory, address + BigInt(span), nextContext, true);
  }

  #match(bytes: Uint8Array, context: Context, address: bigint): Match {
    decoderCounts.matched++;
    const { wordSize } = this.codeSpace;
    return new Match(this.#grammar, bytes, context.words, wordSize === 1 ? address : address / BigInt(wordSize));
  }

  /** Fills the window, and returns how many of its bytes are real. */
  #fetch(memory: Memory, address: bigint): number {
    const region = memory.regionAt(address);
    if (region === undefined) return 0;
    const { bytes } = region;
    const start = Number(address - region.address);
    const available = Math.min(WINDOW_SIZE, region.size - start);
    const padding = memory.tailPadding;
    for (let at = 0; at < available; at++) this.#window[at] = start + at < bytes.length ? bytes[start + at] : 0;
    for (let at = available; at < WINDOW_SIZE; at++)
      this.#window[at] = padding === null ? 0 : padding[(at - available) % padding.length];
    return available;
  }

  #remember(context: Context, match: Match, instruction: Instruction | null): void {
    const { bytes, examined, isTiedToAddress } = match;
    if (isTiedToAddress || (instruction === null && examined > LONGEST_REPEATED)) return;
    this.#cache.add({
      group: context.id,
      bytes,
      length: examined,
      instruction,
      match: instruction === null ? match : null,
    });
  }

  readonly #services: DecoderServices = {
    update: (context, commits) => this.#update(context, commits),
    parse: (bytes, context, address) => {
      const match = this.#match(bytes, context, address);
      const root = match.root as MatchNode;
      return { match, root, translation: new Translation(this, this.#grammar.uniqueBase, match, root, address) };
    },
  };

  #update(context: Context, commits: readonly Commit[]): Context {
    if (commits.length === 0) return context;
    const words = context.words.slice();
    const lasting = context.words.slice();
    for (const {
      change: { word, mask, flows },
      bits,
    } of commits) {
      words[word] = (words[word] & ~mask) | bits;
      if (flows) lasting[word] = (lasting[word] & ~mask) | bits;
    }
    return this.#context(
      words,
      words.every((word, index) => word === lasting[index]) ? null : this.#context(lasting, null),
    );
  }

  #context(words: number[], lasting: Context | null): Context {
    const key = `${words.join()}/${lasting?.id}`;
    const context = this.#contexts.get(key) ?? { id: this.#contexts.size, words, lasting };
    this.#contexts.set(key, context);
    return context;
  }
}

function checkLength({ tailPadding }: Memory, address: bigint, length: number, available: number): void {
  if (tailPadding === null && length > available) {
    throw new ReadPastEndError(`the instruction at 0x${address.toString(16)} runs past the end of memory`);
  }
}

/** Whether a match says all about its instruction, but for the address of the instruction and of one operand. */
function isSelfContained({ relativeCount, delay, commits, isTiedToAddress }: Match): boolean {
  return relativeCount <= 1 && delay === 0 && commits.length === 0 && !isTiedToAddress;
}

function relativeTarget(match: Match, address: bigint): bigint {
  const { relativeNode: node, relativeIndex } = match;
  const expression = node?.definition?.operands[relativeIndex].expression;
  if (!node || !expression) return address;
  aim(match, address, 1);
  return BigInt.asUintN(64, match.evaluate(expression, node, node.children[relativeIndex].position));
}
