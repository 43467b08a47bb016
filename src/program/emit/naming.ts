// How functions and data are named and declared, for a function that stands alone. Everything outside it is `extern`.
// `file-naming.ts` extends this for a whole file, which defines its data too.
//
// Layer: program. It may import c/print and the layers before that.

import { libraryFunction } from "../../abi/library/index.ts";
import { arrayOf, type CType, intType, VOID } from "../../abi/types.ts";
import { typeOfPrototype } from "../../c/lower/calls.ts";
import type { Located, Naming } from "../../c/lower/naming.ts";
import { toIdentifier } from "../../c/tree/identifiers.ts";
import { type Expression, type External, externalReference } from "../../c/tree/tree.ts";
import { type CallTarget, FloatEnvironment, THREAD_BLOCK } from "../../state/environment.ts";
import { EMPTY_PROTOTYPE } from "../../state/prototype.ts";
import type { Reference } from "../../types/constraints.ts";
import { Use } from "../../types/constraints.ts";
import { characterType } from "../../types/made.ts";
import type { Types } from "../../types/spell.ts";
import { floatEnvironmentOf } from "../float-environment.ts";
import { spanAt } from "../sorted.ts";
import { textAt } from "../text.ts";
import type { View } from "../view.ts";
import type { Prototypes } from "./prototypes.ts";

export function stringExpression(view: View, address: bigint, bytes: Uint8Array): Expression {
  return {
    kind: "string",
    type: arrayOf(characterType(view.program.target.abi.model), bytes.length + 1),
    bytes,
    address,
  };
}

export class ProgramNaming implements Naming {
  protected readonly view: View;
  protected readonly types: Types;
  /** How the functions use each address and symbol. */
  protected readonly uses = new Map<bigint | string, number>();
  readonly #prototypes: Prototypes;
  readonly #functions = new Map<CallTarget, ReturnType<Naming["function"]>>();
  readonly #externals = new Map<string, External>();
  #owners: Map<string, bigint | null> | undefined;

  constructor(view: View, prototypes: Prototypes, types: Types, references: Iterable<Reference<bigint | string>>) {
    this.view = view;
    this.types = types;
    this.#prototypes = prototypes;
    for (const { key, uses } of references) this.uses.set(key, (this.uses.get(key) ?? 0) | uses);
  }

  function(target: CallTarget): ReturnType<Naming["function"]> {
    let known = this.#functions.get(target);
    if (known !== undefined) return known;
    const { program } = this.view;
    const { signatures, noreturn } = this.#prototypes.interfaces;
    const plain = this.#prototypes.of(target);
    const prototype =
      plain &&
      this.types.refine(target, plain, signatures.get(target)?.isExternallyCallable ?? true, program.locations);
    const type = typeOfPrototype(prototype ?? EMPTY_PROTOTYPE);
    const { isNoreturn, declared } = program.callees.of(target);
    let external: External;
    if (typeof target === "string") {
      const isWeak = program.layout.imports.get(target)?.isWeak;
      // A compiler that knows `rint` by its name would call it once for both sides of an `fesetround`.
      const isHidden =
        declared !== undefined &&
        type.parameters.some((parameter) => parameter.type.kind === "float") &&
        floatEnvironmentOf(program) !== FloatEnvironment.Default;
      external = {
        name: toIdentifier(isHidden ? `${target}_in_mode` : target),
        symbol: target,
        type,
        address: null,
        isNoreturn,
        isWeak,
        returnsTwice: declared?.returnsTwice,
      };
    } else {
      const name = this.view.nameOf(target);
      const isExported = program.functions.of(target)?.exports.some((symbol) => symbol.name === name) ?? false;
      const stops = name !== "main" && (signatures.has(target) && !program.isBare ? noreturn.has(target) : isNoreturn);
      external = {
        name: isExported || name === "main" ? toIdentifier(name) : this.localName(name, program.addressOf(target)),
        symbol: isExported ? name : undefined,
        type,
        address: target,
        isNoreturn: stops,
        isOpaque:
          this.uses.has(target) &&
          !prototype?.isDeclared &&
          type.parameters.some((parameter) => parameter.type.kind === "float"),
      };
    }
    known = { external, prototype: prototype ?? (typeof target === "bigint" ? EMPTY_PROTOTYPE : undefined) };
    this.#functions.set(target, known);
    return known;
  }

  object(key: bigint | string, _user: bigint): Located {
    const { program } = this.view;
    if (typeof key === "string") return { lvalue: externalReference(this.#symbol(key)), offset: 0n };
    const shared = this.sharedObject(key);
    if (shared !== undefined) return shared;
    const uses = this.uses.get(key) ?? 0;
    const text =
      program.addresses.isText(key) &&
      (uses & (Use.Compared | Use.Written)) === 0 &&
      program.layout.objectAt(key) === undefined
        ? textAt(program.memory, key)
        : undefined;
    if (text !== undefined) return { lvalue: stringExpression(this.view, key, text), offset: 0n };
    const address = program.layout.objectAt(key)?.address ?? key;
    const { name, type } = program.declared.object(address);
    const isExported = program.layout.objectAt(key)?.isExported ?? false;
    let identifier = `data_${address.toString(16)}`;
    if (name !== undefined) identifier = isExported ? toIdentifier(name) : this.localName(name, address);
    const external = this.#external(identifier, () => ({
      name: identifier,
      address,
      type: type ?? this.#guessedType(address),
    }));
    return { lvalue: externalReference(external), offset: key - address };
  }

  device(address: bigint, size: number): External | undefined {
    const { language, symbols } = this.view.program.target;
    const { dataSpace } = language;
    const symbol = symbols.find(
      (known) => known.kind === "data" && known.isVolatile && known.space === dataSpace && known.address === address,
    );
    if (symbol === undefined || dataSpace.wordSize !== 1 || ![1, 2, 4, 8].includes(size)) return undefined;
    // One macro has one width, and few specs state a register's.
    const stem = toIdentifier(symbol.name.toUpperCase()) + (size === (symbol.size ?? 1) ? "" : `_${size * 8}`);
    const name = this.isTaken(stem) ? `${stem}_${address.toString(16)}` : stem;
    return this.#external(name, () => ({ name, address, type: intType(size, false), isDevice: true }));
  }

  isTaken(name: string): boolean {
    return this.#nameOwners().has(name) || /^(func|data)_[\da-f]+$/.test(name) || RESERVED.has(name);
  }

  /** A function, a label, or the copy of an import. */
  protected sharedObject(address: bigint): Located | undefined {
    const { program } = this.view;
    const copy = spanAt(program.layout.copies, address);
    if (copy !== undefined)
      return { lvalue: externalReference(this.#symbol(copy.imported.name)), offset: address - copy.address };
    const uses = this.uses.get(address) ?? 0;
    const isFunction = this.view.isStart(program.addressOf(address)) && (uses & (Use.Read | Use.Indexed)) === 0;
    if (isFunction)
      return { lvalue: externalReference(this.function(program.functions.resolve(address)).external), offset: 0n };
    return undefined;
  }

  /** A name that only this file knows must not clash with another, nor be one that compilers have built in. */
  protected localName(name: string, address: bigint): string {
    const identifier = toIdentifier(name.replace(/\./g, "_"));
    const owner = this.#nameOwners().get(identifier);
    const isBuiltIn =
      !this.view.program.isBare &&
      !name.startsWith("func_") &&
      libraryFunction(identifier, this.view.program.target.abi.model) !== undefined;
    return (owner === undefined || owner === address) && !isBuiltIn && !RESERVED.has(identifier)
      ? identifier
      : `${identifier}_${address.toString(16)}`;
  }

  #external(name: string, make: () => External): External {
    const external = this.#externals.get(name) ?? make();
    this.#externals.set(name, external);
    return external;
  }

  /** The declaration of an import, or of the thread-local block. */
  #symbol(symbol: string): External {
    const { program } = this.view;
    const imported = program.layout.imports.get(symbol);
    const isCalled =
      this.#prototypes.interfaces.signatures.has(symbol) ||
      (imported?.kind !== "data" && program.declared.function(symbol) !== undefined);
    if (imported?.kind === "function" || (imported !== undefined && isCalled)) return this.function(symbol).external;
    const isThreadLocal = symbol === THREAD_BLOCK || imported?.kind === "thread-local";
    const name = symbol === THREAD_BLOCK ? "thread_data" : toIdentifier(symbol);
    const key = imported?.copy?.address ?? symbol;
    const type = program.declared.object(symbol).type ?? this.#guessedType(key, imported?.copy?.size);
    return this.#external(name, () => ({
      name,
      symbol: symbol || undefined,
      type,
      address: null,
      isThreadLocal,
      isWeak: imported?.isWeak,
    }));
  }

  /** A scalar if the code only loads and stores it whole, and otherwise an array of unknown length. */
  #guessedType(key: bigint | string, size?: number): CType {
    const variable = this.types.solver.object(key);
    const { type, isArray } = this.types.pointee(variable);
    const element = type === VOID || type.size === 0 ? intType(1, false) : type;
    const entries = [...(this.types.solver.shapeOf(variable)?.entries.values() ?? [])];
    const isScalar =
      !isArray &&
      ((this.uses.get(key) ?? Use.Escaped) & (Use.Escaped | Use.Indexed)) === 0 &&
      entries.length === 1 &&
      entries[0].offset === 0;
    const object = typeof key === "bigint" ? this.view.program.layout.objectAt(key) : undefined;
    return isScalar && (size ?? object?.size ?? element.size) === element.size ? element : arrayOf(element, 0);
  }

  /** Each name in the file, with the address of its one bearer; null for an import, or for a name that several have. */
  #nameOwners(): Map<string, bigint | null> {
    if (this.#owners !== undefined) return this.#owners;
    const { program } = this.view;
    const owners = new Map<string, bigint | null>([["main", null]]);
    const add = (name: string, address: bigint | null): void => {
      const identifier = toIdentifier(address === null ? name : name.replace(/\./g, "_"));
      owners.set(identifier, owners.has(identifier) && owners.get(identifier) !== address ? null : address);
    };
    for (const { name } of program.image.imports) add(name, null);
    for (const { name, isExported } of program.image.symbols) if (isExported) add(name, null);
    for (const [address, { name, exports }] of program.functions.byAddress)
      if (name !== null && !exports.some((symbol) => symbol.name === name)) add(name, address);
    for (const { name, address, isExported } of program.layout.objects) if (!isExported) add(name, address);
    for (const { name, address, kind } of program.options.symbols) if (kind === "data") add(name, address);
    for (const { name, address, isThreadLocal } of program.options.debugInfo?.globals ?? []) {
      if (!isThreadLocal && !program.layout.objectAt(address)?.isExported) add(name, address);
    }
    this.#owners = owners;
    return owners;
  }
}

/** The names of the objects that stand for whole sections. */
const RESERVED = new Set(["data", "rodata", "bss", "thread_data"]);
