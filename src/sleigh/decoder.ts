import type { Memory } from "../pcode/memory.ts";
import { type AddressSpace, type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import { ProcessorDataError, ReadPastEndError } from "./errors.ts";
import type { Grammar } from "./grammar.ts";
import { DecodedInstruction, type DecoderServices } from "./instruction.ts";
import type { Context, Instruction, Language } from "./language.ts";
import { type Commit, Match, type MatchNode, WINDOW_SIZE } from "./match.ts";
import { type Keyed, PrefixCache } from "./prefix-cache.ts";
import type { ProcessorSpec } from "./processor-spec.ts";
import { Translation } from "./translate.ts";

/** An instruction that depends on its address, and is longer than this, hardly ever comes again. */
const LONGEST_REPEATED = 4;
/** Above the temporaries that the translator itself adds. */
const SCRATCH_OFFSET = 0x1000;

const NO_OPS: readonly RawOp[] = [];

/** Its key is the bytes that the match looked at. */
interface Cached extends Keyed {
  /** Null if it depends on its address or on its delay slot. */
  readonly instruction: Instruction | null;
  /** For one that does, from its second use on. */
  match: Match | null;
}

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
  readonly defaultContext: Context;
  readonly processorSpec: ProcessorSpec;
  readonly scratchOffset: bigint;
  readonly truncatedPointerSize: number | null;
  readonly #grammar: Grammar;
  readonly #interned = new Map<number, Varnode>();
  readonly #contexts = new Map<string, Context>();
  readonly #window = new Uint8Array(WINDOW_SIZE);
  #names: Map<string, string> | undefined;
  readonly #cache = new PrefixCache<Cached>();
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
    const words = Math.max(1, ...[...grammar.contextFields.values()].map(({ startBit }) => (startBit >> 5) + 1));
    this.defaultContext = spec.context.reduce(
      (context, { name, value }) => this.withContext(context, name, Number(value)) ?? context,
      this.#context(new Int32Array(words), null),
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
    let varnode = this.#interned.get(key);
    if (varnode === undefined) {
      varnode = { space, offset, size, id: this.#interned.size, isPcRelative: false };
      this.#interned.set(key, varnode);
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
    if (this.alignment > 1 && address % BigInt(this.alignment) !== 0n) return null;
    const available = this.#fetch(memory, address);
    if (available === 0) return null;
    const cached = this.#cache.find(context.id, this.#window);
    const match = cached?.instruction ? null : (cached?.match ?? this.#match(this.#window.slice(), context, address));
    const needed = match === null ? cached?.instruction?.length : (match.root?.end ?? match.examined);
    if (memory.tailPadding === null && (needed ?? 0) > available) {
      throw new ReadPastEndError(`the instruction at 0x${address.toString(16)} runs past the end of memory`);
    }
    if (match === null) return cached?.instruction ?? null;
    const { root } = match;
    if (root === null || (isSlot && match.delay > 0)) return null;

    const translation = new Translation(this, this.#grammar.uniqueBase, match, root, address);
    const instruction = new DecodedInstruction({ match, root, translation }, context, address, this.#services);
    const decodeNext = (): Instruction | null =>
      this.#decode(memory, address + BigInt(instruction.span), instruction.nextContext, true);
    if (!isSlot) translation.lengthOfNext = () => decodeNext()?.length ?? 0;
    while (instruction.span - root.end < match.delay) {
      const slot = decodeNext();
      if (slot === null) return null;
      instruction.slots.push(slot);
      instruction.span += slot.length;
      instruction.nextContext = slot.nextContext;
    }
    const { slots } = instruction;
    instruction.ops = translation.emit(
      root,
      instruction.span,
      slots.length === 0
        ? NO_OPS
        : slots.some(({ ops }) => ops === null)
          ? null
          : slots.flatMap(({ ops }) => ops ?? []),
    );
    // A cached instruction must not keep the caller's memory alive.
    translation.lengthOfNext = noLength;
    if (cached !== undefined) cached.match = match;
    else this.#remember(context, match, translation.usesAddress || match.delay > 0 ? null : instruction);
    // Most are asked for their text at once or never, and what it is made from is several times their size.
    this.#newest?.forgetParse();
    this.#newest = instruction;
    return instruction;
  }

  #match(bytes: Uint8Array, context: Context, address: bigint): Match {
    return new Match(this.#grammar, bytes, context.words, address / BigInt(this.codeSpace.wordSize));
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

  #remember(context: Context, { bytes, examined, isTiedToAddress }: Match, instruction: Instruction | null): void {
    if (isTiedToAddress || (instruction === null && examined > LONGEST_REPEATED)) return;
    this.#cache.add({ group: context.id, bytes, length: examined, instruction, match: null });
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

  #context(words: Int32Array, lasting: Context | null): Context {
    const key = `${words.join()}/${lasting?.id}`;
    const context = this.#contexts.get(key) ?? { id: this.#contexts.size, words, lasting };
    this.#contexts.set(key, context);
    return context;
  }
}

function noLength(): number {
  return 0;
}
