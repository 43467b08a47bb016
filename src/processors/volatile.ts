// What the processor spec says of memory-mapped and system registers.
import { type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { Language } from "../sleigh/language.ts";
import { descendants } from "../sleigh/xml.ts";
import { Emitter } from "./emitter.ts";
import { callOther, effect, rewriteOps } from "./idioms.ts";
import type { ProcessorSymbol, Target } from "./target.ts";

export function volatileTest(language: Language): Target["isVolatile"] {
  const { root, volatile } = language.processorSpec;
  const named = descendants(root, "register_data", "register").filter(
    ({ attributes }) => attributes.volatile === "true",
  );
  const registers = new Set(named.map(({ attributes }) => language.register(attributes.name)));
  const symbols = descendants(root, "default_symbols", "symbol").some(
    ({ attributes }) => attributes.volatile === "true",
  )
    ? readSymbols(language, () => false).filter(({ isVolatile }) => isVolatile)
    : [];
  if (volatile.length + registers.size + symbols.length === 0) return () => false;
  return (location) => {
    const { space, offset } = location;
    const unit = offset / BigInt(space.wordSize);
    return (
      registers.has(location) ||
      volatile.some((range) => range.space === space.name && unit >= range.first && unit <= range.last) ||
      symbols.some((symbol) => symbol.space === space && symbol.address === offset)
    );
  };
}

export function readSymbols(language: Language, isVolatile: Target["isVolatile"]): ProcessorSymbol[] {
  const symbols: ProcessorSymbol[] = [];
  for (const { attributes } of descendants(language.processorSpec.root, "default_symbols", "symbol")) {
    const place = attributes.address === "next" ? following(symbols.at(-1)) : placeOf(language, attributes.address);
    if (place === undefined) continue;
    const { space, address } = place;
    const size = attributes.size === undefined ? null : Number(attributes.size);
    symbols.push({
      name: attributes.name,
      space,
      address,
      size,
      isVolatile: attributes.volatile === "true" || isVolatile(language.varnode(space, address, size ?? 1)),
      kind: attributes.type === "code_ptr" ? "vector" : attributes.entry === "true" ? "entry" : "data",
    });
  }
  return symbols;
}

type Place = Pick<ProcessorSymbol, "space" | "address">;

function following(last: ProcessorSymbol | undefined): Place | undefined {
  return last && { space: last.space, address: last.address + BigInt(last.size ?? last.space.wordSize) };
}

/** `space:offset` or a bare offset, in address units, in hex with or without its prefix. */
function placeOf(language: Language, text: string | undefined): Place | undefined {
  const [, name, digits] = /^(?:(\w+):)?(?:0x)?([\da-f]+)$/i.exec(text ?? "") ?? [];
  const isNamed = (other: string | undefined): boolean => other?.toLowerCase() === name.toLowerCase();
  const space = name === undefined ? language.codeSpace : language.spaces.find((space) => isNamed(space?.name));
  if (space === undefined || digits === undefined) return undefined;
  return { space, address: BigInt(`0x${digits}`) * BigInt(space.wordSize) };
}

/** Each use of a volatile register becomes an effect named `read_` or `write_` and the register. */
export function withRegisterEffects(
  language: Language,
  ops: readonly RawOp[],
  isVolatile: Target["isVolatile"],
): readonly RawOp[] {
  for (let at = 0; at < ops.length; at++) {
    if (usesVolatileRegister(ops[at], isVolatile)) return rewriteVolatileRegisters(language, ops, isVolatile);
  }
  return ops;
}

function isVolatileRegister(varnode: Varnode | null, isVolatile: Target["isVolatile"]): boolean {
  return varnode?.space.kind === SpaceKind.Register && isVolatile(varnode);
}

function usesVolatileRegister({ output, inputs }: RawOp, isVolatile: Target["isVolatile"]): boolean {
  for (let at = 0; at < inputs.length; at++) if (isVolatileRegister(inputs[at], isVolatile)) return true;
  return isVolatileRegister(output, isVolatile);
}

function rewriteVolatileRegisters(
  language: Language,
  ops: readonly RawOp[],
  isVolatile: Target["isVolatile"],
): readonly RawOp[] {
  const isEffect = (varnode: Varnode): boolean => isVolatileRegister(varnode, isVolatile);
  const e = new Emitter(language, ops);
  const nameOf = (register: Varnode): string => language.registerName(register) ?? register.offset.toString(16);
  return rewriteOps(e, ops, (op) => {
    if (!usesVolatileRegister(op, isVolatile)) return false;
    const { opcode, output } = op;
    const inputs = op.inputs.map((it) => (isEffect(it) ? callOther(e, `read_${nameOf(it)}`, it.size, []) : it));
    if (output === null || !isEffect(output)) {
      e.emit(opcode, output, ...inputs);
    } else {
      effect(e, `write_${nameOf(output)}`, e.op(opcode, output.size, ...inputs));
    }
    return true;
  });
}
