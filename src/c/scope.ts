import { arrayOf, type CType, intType } from "../abi/types.ts";
import { overlaps } from "../analysis/calls.ts";
import type { Unit } from "../analysis/environment.ts";
import { demandedBytes, roundUpToPowerOfTwo } from "../analysis/narrow.ts";
import type { Schedule } from "../analysis/schedule.ts";
import { carriersFor } from "../analysis/signature.ts";
import { argumentRegisters } from "../analysis/ssa.ts";
import { floatType, type TypeInference } from "../analysis/types.ts";
import { coalesceVariables } from "../analysis/variables.ts";
import type { Storage } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Scope } from "./expressions.ts";
import type { Expression, External, Local } from "./tree.ts";

/** How the program names what lies outside the function. */
export interface Naming {
  functionName(address: bigint): string;
  /** What a pointer to this address is written as. */
  data(address: bigint): Expression;
  /** The string literal that lies there, if constant text does. */
  string(address: bigint): Expression | undefined;
}

export interface PlacedLocal {
  readonly local: Local;
  readonly storage: Storage | null;
}

export function reference(local: Local): Expression {
  return { kind: "local", type: local.type, local };
}

export function externalReference(external: External): Expression {
  return { kind: "external", type: external.type, external };
}

/** The parameters and the locals of the function being written. */
export class FunctionScope implements Scope {
  readonly parameters: PlacedLocal[] = [];
  readonly locals: Local[] = [];
  readonly #unit: Unit;
  readonly #plan: Schedule;
  readonly #types: TypeInference;
  readonly #naming: Naming;
  readonly #leaderOf: (value: Value) => Value;
  readonly #variables = new Map<Value, Expression>();
  #frame: Expression | undefined;

  constructor(unit: Unit, plan: Schedule, types: TypeInference, naming: Naming) {
    this.#unit = unit;
    this.#plan = plan;
    this.#types = types;
    this.#naming = naming;
    const inputs = plan.values.filter((value) => unit.fn.graph.opcode(value) === Op.INPUT);
    const parameters = this.#declareParameters(inputs);
    const keptApart = new Set(inputs.filter((input) => parameters.get(input)?.type !== types.typeOf(input)));
    this.#leaderOf = coalesceVariables(unit.fn, plan, keptApart);
    for (const [input, local] of parameters) this.#variables.set(this.#leaderOf(input), reference(local));
  }

  variable(value: Value): Expression | undefined {
    if (!this.#plan.isNamed[value]) return undefined;
    const leader = this.#leaderOf(value);
    const variable = this.#variables.get(leader) ?? this.temporary(this.#types.typeOf(leader));
    this.#variables.set(leader, variable);
    return variable;
  }

  temporary(type: CType): Expression {
    const local = { name: `v${this.locals.length + 1}`, type };
    this.locals.push(local);
    return reference(local);
  }

  frame(): { array: Expression; offset: number } {
    const { offset, size, alignment } = this.#unit.fn.frame ?? { offset: 0, size: 1, alignment: 1 };
    if (this.#frame === undefined) {
      const local = { name: "frame", type: arrayOf(intType(1, false), size), alignment };
      this.locals.push(local);
      this.#frame = reference(local);
    }
    return { array: this.#frame, offset };
  }

  address(address: bigint): Expression {
    return this.#naming.data(address);
  }

  #declareParameters(inputs: readonly Value[]): Map<Value, Local> {
    const { fn, environment, findings } = this.#unit;
    const { graph } = fn;
    const { abi, language } = environment.target;
    const demand = demandedBytes(fn, this.#plan.values);
    const passed = argumentRegisters(abi.defaultConvention);
    const storageOf = (input: Value): Storage => fn.inputs[graph.extra(input)];
    const candidates = inputs.filter((input) => {
      const storage = storageOf(input);
      return storage.kind === "stack" || passed.some((register) => overlaps(register, storage.register));
    });
    const declared = new Map<Value, Local>();
    for (const { type, index, storage } of carriersFor(abi, candidates.map(storageOf))) {
      const input = candidates[index];
      const local = {
        name: `a${this.parameters.length + 1}`,
        type: index < 0 ? type : this.#parameterType(input, type, demand[input]),
      };
      this.parameters.push({ local, storage });
      if (index >= 0 && graph.size(input) === type.size) declared.set(input, local);
    }
    for (const input of inputs) {
      if (declared.has(input)) continue;
      this.#plan.isNamed[input] = 0;
      const storage = storageOf(input);
      if (demand[input] === 0) continue;
      const name =
        storage.kind === "stack"
          ? `stack offset ${storage.offset}`
          : (language.registerName(storage.register) ?? "a register");
      const code = this.#isReliedOn(input) ? "undefined_input" : "unset_value";
      findings.add(code, `the function reads ${name}, in which its calling convention passes nothing`, null);
    }
    return declared;
  }

  /** Compilers let a scratch register stand for a variable that is not yet set: it is only merged with other values. */
  #isReliedOn(input: Value): boolean {
    const { fn, environment } = this.#unit;
    const { graph } = fn;
    const storage = fn.inputs[graph.extra(input)];
    const { preserved } = environment.target.abi.defaultConvention;
    if (storage.kind === "stack" || preserved.some((register) => overlaps(register, storage.register))) return true;
    const parts = new Set([input]);
    for (const value of this.#plan.values) {
      const opcode = graph.opcode(value);
      if (opcode === Op.MULTIEQUAL || !operandsOf(fn, value).some((operand) => parts.has(operand))) continue;
      if (opcode === Op.SUBPIECE || opcode === Op.INT_ZEXT) parts.add(value);
      else if (opcode !== Op.SELECT && opcode !== Op.PIECE) return true;
    }
    return false;
  }

  #parameterType(input: Value, carrier: CType, demand: number): CType {
    const { fn, environment } = this.#unit;
    const { model } = environment.target.abi;
    const size = Math.min(Math.max(roundUpToPowerOfTwo(demand), model.intSize), carrier.size);
    if (carrier.kind === "float") return floatType(Math.max(size, 4), model) ?? carrier;
    const isWhole = size === carrier.size || fn.inputs[fn.graph.extra(input)].kind === "stack";
    const inferred = this.#types.typeOf(isWhole ? input : this.#unit.builder.slice(input, 0, size));
    return inferred.kind === "float" ? intType(inferred.size, false) : inferred;
  }
}
