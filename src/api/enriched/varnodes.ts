// Describes the IR's values as public varnodes. An SSA value has no storage, so most go in the space `unique`;
// constants, parameters and the results of calls get their real space.

import type { CType } from "../../abi/types.ts";
import type { Value } from "../../ir/graph.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Detail, Outcome } from "../../pipeline/outcome.ts";
import type { Language } from "../../sleigh/language.ts";
import type { FunctionInfo, StorageInfo, TypeInfo } from "../result-types.ts";
import { isLeaf } from "./order.ts";
import type { VarnodeFlags, VarnodeInfo } from "./types.ts";

export interface EnrichedContext {
  readonly outcome: Outcome;
  readonly functionInfo: FunctionInfo;
  readonly language: Language;
  describeType(type: CType): TypeInfo;
}

/** A varnode while the ops that define and use it are still being made. */
export type Draft = Omit<VarnodeInfo, "space" | "definingOpId" | "useOpIds"> & {
  space: string;
  definingOpId: number | null;
  useOpIds: number[];
};

type Given = Partial<Omit<Draft, "flags">> & Pick<Draft, "space" | "offset" | "size">;

/** The leaves that hold something on entry, though they are no parameter. */
const HIDDEN_INPUTS = [Op.FRAME, Op.THREAD_POINTER, Op.RETURN_ADDRESS, Op.RESULT_BUFFER];

/** Makes each varnode when it is first needed. */
export class Varnodes {
  readonly all: Draft[] = [];
  readonly byValue = new Map<Value, Draft>();
  readonly #detail: Detail;
  readonly #context: EnrichedContext;
  readonly #types = new Map<CType, TypeInfo>();
  readonly #symbolNames: ReadonlyMap<bigint | null, string>;

  constructor(detail: Detail, context: EnrichedContext) {
    this.#detail = detail;
    this.#context = context;
    const named = detail.tokens.filter(({ target, text }) => target !== null && /^\w+$/.test(text));
    this.#symbolNames = new Map(named.map(({ target, text }) => [target, text]));
  }

  of(value: Value): Draft {
    const varnode = this.byValue.get(value) ?? this.#describe(value);
    this.byValue.set(value, varnode);
    return varnode;
  }

  constant(number: number, size = 4): Draft {
    return this.#add({ space: "const", offset: BigInt(number), size }, { isConstant: true });
  }

  codeAddress(offset: bigint): Draft {
    return this.#add({ space: "ram", offset, size: 1 }, { isFree: true });
  }

  callTarget(callSiteIndex: number): Draft {
    const { outcome, language } = this.#context;
    const { callee, target } = outcome.callSites[callSiteIndex];
    const symbolName =
      typeof callee === "string" ? callee : (this.#symbolNames.get(target) ?? this.#symbolNames.get(callee) ?? null);
    const size = language.codeSpace.addressSize;
    return this.#add({ space: "fspec", offset: target ?? 0n, size, callSiteIndex, symbolName }, { isFree: true });
  }

  opReference(targetOpId: number): Draft {
    return this.#add({ space: "iop", offset: BigInt(targetOpId), size: 4, targetOpId }, { isFree: true });
  }

  #describe(value: Value): Draft {
    const { fn } = this.#detail;
    const { graph } = fn;
    const opcode = graph.opcode(value);
    const extra = graph.extra(value);
    const variableName = this.#detail.variableName(value);
    const size = graph.size(value);
    const common = { space: "unique", offset: BigInt(value), size, variableName, type: this.#typeOf(value) };
    if (opcode === Op.CONSTANT || opcode === Op.ADDRESS) {
      const offset = graph.number(value);
      const symbolName = opcode === Op.ADDRESS ? (this.#symbolNames.get(offset) ?? null) : null;
      return this.#add({ ...common, space: "const", offset, symbolName }, { isConstant: true });
    }
    if (opcode === Op.INPUT) {
      const parameter = this.#context.functionInfo.prototype.parameters[extra - (fn.firstParameter ?? 0)];
      const named = { variableName: parameter?.name ?? variableName, parameterIndex: parameter?.index ?? null };
      return this.#add({ ...common, ...parameter?.storage, ...named, size }, { isInput: true, isExplicit: true });
    }
    if (isLeaf(fn, value)) {
      const symbolName = opcode === Op.SYMBOL ? fn.symbols[extra] : `<${Op[opcode].toLowerCase()}>`;
      const isInput = HIDDEN_INPUTS.includes(opcode);
      return this.#add({ ...common, symbolName }, { isInput, isFree: !isInput });
    }
    const storage = opcode === Op.RESULT ? this.#storageOfResult(value) : null;
    return this.#add(
      { ...common, ...storage },
      { isExplicit: variableName !== null, isImplied: variableName === null },
    );
  }

  #storageOfResult(value: Value): StorageInfo | null {
    const { graph, calls } = this.#detail.fn;
    const { language } = this.#context;
    const whole = calls[graph.extra(graph.left(value))].results[graph.extra(value)];
    const size = graph.size(value);
    if (whole === undefined) return null;
    if (size > whole.size) return { space: "join", offset: BigInt(value), size, registerName: null };
    const offset = whole.offset + BigInt(whole.space.isBigEndian ? whole.size - size : 0);
    const registerName =
      language.registerName(language.varnode(whole.space, offset, size)) ?? language.registerName(whole);
    return { space: whole.space.name, offset, size, registerName: registerName ?? null };
  }

  #typeOf(value: Value): TypeInfo {
    const type = this.#detail.typeOf(value);
    const described = this.#types.get(type) ?? this.#context.describeType(type);
    this.#types.set(type, described);
    return described;
  }

  #add(given: Given, flags: Partial<VarnodeFlags>): Draft {
    const { space, offset, size } = given;
    const varnode: Draft = {
      id: this.all.length,
      space,
      offset,
      size,
      flags: {
        isConstant: flags.isConstant ?? false,
        isInput: flags.isInput ?? false,
        isFree: flags.isFree ?? false,
        isImplied: flags.isImplied ?? false,
        isExplicit: flags.isExplicit ?? false,
        // Memory is only ever reached through LOAD and STORE, so no varnode stands for it.
        isReadOnly: false,
        isPersist: false,
        isAddrTied: false,
      },
      definingOpId: null,
      useOpIds: [],
      callSiteIndex: given.callSiteIndex ?? null,
      targetOpId: given.targetOpId ?? null,
      registerName: given.registerName ?? null,
      parameterIndex: given.parameterIndex ?? null,
      variableName: given.variableName ?? null,
      symbolName: given.symbolName ?? null,
      type: given.type ?? null,
    };
    this.all.push(varnode);
    return varnode;
  }
}
