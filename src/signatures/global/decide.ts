// Decides, for the whole program at once, what each function takes and gives and what each call passes.

import type { CallTarget, Surprise } from "../../state/environment.ts";
import { cellPort, overlaps, type Port, type Ports, registerPort } from "../../state/locations.ts";
import { type Carried, cellCountOf } from "../../state/prototype.ts";
import { roundUpToPowerOfTwo } from "../../state/scalars.ts";
import type { CallPlan, Plan } from "../apply/bind.ts";
import { Evidence } from "../local/results.ts";
import type { CallSummary } from "../local/summary.ts";
import { LEAST_BUFFER_SIZE, type PortUse, resultShape, type Signature } from "../signature.ts";
import { calleesFirst, type Member, type Members } from "./call-graph.ts";
import { Demands, Need } from "./demands.ts";
import { Guesses } from "./guesses.ts";
import { offeredResults, widthOf } from "./inferred-results.ts";
import { expressibleResults, unknownResults } from "./returnable.ts";

/** C promises that a call can have 127 arguments. */
const OPEN_VARIADIC_CELLS = 128;
const OPEN_OVERFLOW_CELLS = 32;
const MAX_PLAIN_CELLS = 16;

/** Plain data. */
export interface Decisions {
  /** For the members, and for the imports without a prototype. Null: the member's hint holds. */
  readonly signatures: Map<CallTarget, Signature | null>;
  readonly plans: Map<bigint, Plan>;
}

export function decide(
  members: Members,
  ports: Ports,
  isCallback: (member: Member) => boolean,
): Decisions & { surprises: Map<CallTarget, Surprise> } {
  return new Decider(members, ports, isCallback).decide();
}

function portsOf(carried: readonly Carried[]): { port: Port; size: number }[] {
  return carried.flatMap(({ parts }) =>
    parts.map(({ port, size, extension }) => ({ port, size: extension === "none" ? size : Infinity })),
  );
}

class Decider {
  readonly #members: Members;
  readonly #ports: Ports;
  readonly #guesses: Guesses;
  readonly #demands: Demands;
  readonly #passed = new Map<CallSummary, Port[]>();
  readonly #overflows = new Map<Member, { isVariadic: boolean; cells: number }>();

  constructor(members: Members, ports: Ports, isCallback: (member: Member) => boolean) {
    this.#members = members;
    this.#ports = ports;
    for (const member of calleesFirst(members)) {
      member.offered = member.hint?.results.flatMap(({ parts }) => parts) ?? offeredResults(member, members, ports);
    }
    this.#guesses = new Guesses(members, ports, isCallback);
    this.#demands = new Demands(members, ports);
  }

  decide(): ReturnType<typeof decide> {
    for (const member of this.#members.values()) this.#startDemands(member);
    const strangers = this.#guessCalls();
    this.#demands.propagate();
    const signatures = new Map<CallTarget, Signature | null>();
    const plans = new Map<bigint, Plan>();
    const surprises = new Map<CallTarget, Surprise>();
    for (const member of this.#members.values()) {
      const doubts: string[] = [];
      const needs = this.#needs(member);
      signatures.set(member.pointer, this.#fitsHint(member, needs) ? null : this.#signature(member, needs, doubts));
      const calls = member.summary.calls.map((call) => (call === null ? null : this.#callPlan(member, call)));
      plans.set(member.pointer, { calls, needs, overflowCells: this.#overflows.get(member)?.cells ?? 0, doubts });
      const surprise = this.#surprise(member, needs);
      if (surprise !== undefined) surprises.set(member.pointer, surprise);
    }
    for (const [target, callers] of strangers) {
      const signature = this.#strangerSignature(callers);
      signatures.set(target, signature);
      if (resultShape(signature.results, this.#ports, true) !== undefined) continue;
      for (const { member, call } of callers) {
        const plan = plans.get(member.pointer);
        if (plan === undefined || this.#demands.resultsRead(member, call).length === 0) continue;
        const doubt = "a callee's callers read registers that no one C type returns; give its prototype";
        plans.set(member.pointer, { ...plan, doubts: [...plan.doubts, doubt] });
      }
    }
    return { signatures, plans, surprises };
  }

  #isOpen(member: Member): boolean {
    return member.isOpen || member.callers.length === 0;
  }

  /** With no declaration, a result that is set on one path may be only a leftover on another. */
  #needOfResult({ hint, summary, offered }: Member, port: Port): Need {
    if (hint !== undefined) return Need.Certain;
    const clues = summary.clues.find((own) => own.port === port);
    const isSure = clues?.evidence === Evidence.OnPurpose || (offered?.length === 1 && clues?.calls.length === 0);
    return isSure ? Need.Merged : Need.Guessed;
  }

  #startDemands(member: Member): void {
    const ports = this.#ports;
    const { hint, summary } = member;
    if (this.#isOpen(member) || hint !== undefined) {
      for (const { port, size, extension } of member.offered ?? []) {
        const isWhole = extension === "float" || (member.offered?.length ?? 0) > 1;
        this.#demands.askResult(member, port, isWhole ? ports.sizeOf(port) : size, this.#needOfResult(member, port));
      }
    }
    for (const { port, size } of portsOf(hint?.parameters ?? [])) {
      for (const caller of member.callers)
        this.#demands.askArgument(caller.member, caller.call, port, Math.min(size, ports.sizeOf(port)), Need.Certain);
    }
    const { overflow } = summary;
    if (overflow === null) return;
    const supplied = member.callers.map(({ member: caller, call }) => this.#guesses.passedCells(caller, call));
    const most = supplied.reduce((a, b) => Math.max(a, b), overflow.leastCells);
    const shapes = new Set(
      member.callers.map(({ member: caller, call }) => this.#guesses.passed(caller, call, []).join()),
    );
    const isFloat = (port: Port): boolean => ports.isFloat(port);
    // Some conventions give a variadic function its floats in other places.
    const hasFloats =
      summary.inputs.some(({ port, node }) => isFloat(port) && summary.demand[node] > 0) ||
      (member.offered ?? []).some(({ port }) => isFloat(port));
    const mayBeVariadic = !(ports.movesVariadicFloats && hasFloats) && summary.stackPop === 0;
    const savesRegisters =
      overflow.firstRegister < ports.integers.length - 1 || overflow.firstFloat < ports.floats.length;
    const isOpen = this.#isOpen(member);
    const isVariadic =
      hint === undefined
        ? mayBeVariadic &&
          (isOpen ||
            shapes.size > 1 ||
            (savesRegisters && !ports.convention.variadic.isContiguous) ||
            most > MAX_PLAIN_CELLS)
        : hint.namedCount !== null;
    let cells = most;
    if (hint?.namedCount === null) cells = Math.max(cellCountOf(hint), overflow.leastCells);
    else if (summary.stackPop > 0 && summary.resultBuffer === null)
      cells = Math.max(summary.stackPop / ports.convention.stackCellSize, most);
    else if (isOpen) cells = Math.max(most, isVariadic ? OPEN_VARIADIC_CELLS : OPEN_OVERFLOW_CELLS);
    this.#overflows.set(member, { isVariadic, cells });
    const unnamed = [...ports.integers.slice(overflow.firstRegister), ...ports.floats.slice(overflow.firstFloat)];
    if (isVariadic) member.isUnnamed = (port) => port >= 0 && unnamed.includes(ports.register(port));
    for (let cell = overflow.firstCell; cell < cells && !isVariadic; cell++)
      this.#demands.askInput(member, cellPort(cell), ports.convention.stackCellSize, Need.Certain);
  }

  /** Returns the calls of each fixed target that is neither a member nor declared. */
  #guessCalls(): Map<CallTarget, { member: Member; call: CallSummary }[]> {
    const ports = this.#ports;
    const strangers = new Map<CallTarget, { member: Member; call: CallSummary }[]>();
    for (const member of this.#members.values()) {
      for (const call of member.calls) {
        const callee = this.#members.get(call.target);
        if (call.isExact || (callee !== undefined && !this.#overflows.get(callee)?.isVariadic)) continue;
        const named = call.declared ?? (callee === undefined ? [] : this.#namedRegisters(callee));
        this.#passed.set(call, this.#guesses.passed(member, call, named));
        if (call.target === null || callee !== undefined || call.declared !== null) continue;
        const callers = strangers.get(call.target) ?? [];
        strangers.set(call.target, callers);
        callers.push({ member, call });
      }
    }
    for (const callers of strangers.values()) {
      // Where callers announce a variadic call and none does, all pass the same: what the most sparing one passes.
      if (ports.convention.variadic.floatCountRegister === null || callers.some(({ call }) => call.announced >= 0))
        continue;
      const isCommon = (port: Port): boolean =>
        port < 0 || callers.every(({ call }) => this.#passed.get(call)?.includes(port));
      const common = (this.#passed.get(callers[0].call) ?? []).filter(isCommon);
      for (const { call } of callers) {
        const own = this.#passed.get(call) ?? [];
        const last = own.findLastIndex((port) => !ports.isFloat(port) && (ports.bitOf(port) & call.deliberate) !== 0);
        this.#passed.set(
          call,
          own.filter(
            (port, at) =>
              port < 0 || at <= last || common.includes(port) || (ports.bitOf(port) & call.deliberate) !== 0,
          ),
        );
      }
    }
    for (const member of this.#members.values()) {
      for (const call of member.calls) {
        for (const port of this.#passed.get(call) ?? [])
          this.#demands.askArgument(member, call, port, ports.sizeOf(port), this.#needAt(call, port));
      }
    }
    return strangers;
  }

  /** What the caller has put in a port it has put there for some reason. */
  #needAt({ inherited, handedOn, deliberate }: CallSummary, port: Port): Need {
    const bit = this.#ports.bitOf(port);
    if (bit & deliberate) return Need.Certain;
    return bit & (inherited | handedOn) ? Need.Guessed : Need.Merged;
  }

  #namedRegisters({ summary, hint }: Member): Port[] {
    if (hint !== undefined) return portsOf(hint.parameters).map(({ port }) => port);
    return this.#ports.integers.slice(0, summary.overflow?.firstRegister).map(registerPort);
  }

  #needs(member: Member): Plan["needs"] {
    const needed = member.summary.inputs.filter(({ node }) => this.#demands.of(member, node) > 0);
    // A local function may only keep, or hand on, the upper half of a vector that it is given.
    const takesVectors = !this.#isOpen(member) && member.summary.overflow === null;
    const mayTakeQuads = this.#ports.abi.model.longDouble.valueSize === 16 && member.summary.overflow === null;
    return needed.flatMap(({ port, node, isReliedOn }) => {
      const isUpperHalf = this.#ports.lowerHalfOf(port) !== undefined;
      // A path that leaves a result register alone shows only that the result is a wrong guess.
      if (this.#isOpen(member) && !isReliedOn && !isUpperHalf && member.summary.demand[node] === 0) return [];
      const bit = this.#ports.bitOf(port);
      if (member.isUnset(port, bit)) return [];
      const isOfQuad = mayTakeQuads && this.#demands.isCertainInput(member, port);
      if (isUpperHalf) return isReliedOn || takesVectors || isOfQuad ? [{ port, isReliedOn: true }] : [];
      // A compiler gives a local function registers of its choice, which that may only keep or hand on.
      const mayBeChosen =
        !this.#overflows.get(member)?.isVariadic &&
        (bit === 0 || this.#ports.integers.length === 0) &&
        this.#canPass(port);
      const isTaken = this.#isKeptForCaller(member, port) || (!this.#isOpen(member) && mayBeChosen);
      return [{ port, isReliedOn: isReliedOn || isTaken }];
    });
  }

  /** A compiler may have given a local function other parameters than the source's. */
  #fitsHint(member: Member, needs: Plan["needs"]): boolean {
    const { hint, summary } = member;
    if (
      hint === undefined ||
      (hint.namedCount !== null && summary.overflow !== null && cellCountOf(hint) > summary.overflow.firstCell + 1)
    )
      return false;
    const ports = this.#ports;
    const isUnnamed = (port: Port): boolean => hint.namedCount !== null && (port < 0 || ports.bitOf(port) !== 0);
    const taken = portsOf(hint.parameters);
    const given = portsOf(hint.results);
    // Code may work on a whole register of which only the declared bytes matter.
    const takesAll = needs.every(
      ({ port, isReliedOn }) => !isReliedOn || isUnnamed(port) || taken.some((own) => own.port === port),
    );
    return (
      takesAll &&
      [...member.resultDemand.keys()].every(
        (port) => this.#isEmpty(member, port) || given.some((own) => own.port === port),
      )
    );
  }

  /** Whether a function leaves nothing in a port, so that a caller which reads it has no use for what it gets. */
  #isEmpty(member: Member, port: Port): boolean {
    const clues = member.summary.clues.find((own) => own.port === port);
    if (this.#isKeptForCaller(member, port)) return false;
    return clues === undefined || (clues.evidence === Evidence.None && clues.calls.length === 0 && !clues.hasOwn);
  }

  /** A compiler that sees a callee may count on it to leave a scratch register alone. */
  #isKeptForCaller(member: Member, port: Port): boolean {
    const clues = member.summary.clues.find((own) => own.port === port);
    return !this.#isOpen(member) && clues?.isKept === true && this.#demands.isCertainResult(member, port);
  }

  #canPass(port: Port): boolean {
    const { convention, abi, argumentMask } = this.#ports;
    if (port < 0 || this.#ports.bitOf(port) & argumentMask) return true;
    const register = this.#ports.register(port);
    const kept = [
      ...convention.preserved,
      abi.stackPointer,
      ...(abi.returnAddress?.kind === "register" ? [abi.returnAddress.register] : []),
    ];
    return !kept.some((own) => overlaps(own, register));
  }

  #signature(member: Member, needs: Plan["needs"], doubts: string[]): Signature {
    const ports = this.#ports;
    const { summary } = member;
    const overflow = this.#overflows.get(member);
    const isOpen = this.#isOpen(member);
    const isVariadic = overflow?.isVariadic ?? false;
    const sizes = new Map<Port, number>();
    for (const { port, isReliedOn } of needs)
      if (isReliedOn && this.#canPass(port)) sizes.set(port, member.inputDemand.get(port) ?? 1);
    const { stackCellSize } = ports.convention;
    const pointer = summary.resultBuffer?.port ?? 0;
    const buffer = (isOpen || isVariadic) && (pointer < 0 || sizes.has(pointer)) ? summary.resultBuffer : null;
    if (isOpen && buffer === null)
      for (let cell = 0; cell < summary.stackPop / stackCellSize; cell++)
        sizes.set(cellPort(cell), sizes.get(cellPort(cell)) ?? 1);
    if (summary.overflow !== null && overflow !== undefined) {
      const { firstCell, firstRegister, firstFloat } = summary.overflow;
      const named = isVariadic
        ? Math.max(firstCell, ports.integers.length === 0 ? 1 + Number(buffer !== null) : 0)
        : overflow.cells;
      for (let cell = isVariadic ? 0 : firstCell; cell < named; cell++)
        sizes.set(cellPort(cell), cell < firstCell ? (sizes.get(cellPort(cell)) ?? 1) : stackCellSize);
      if (isVariadic) {
        for (const port of this.#namedRegisters(member)) sizes.set(port, sizes.get(port) ?? 1);
        for (const register of [...ports.integers.slice(firstRegister), ...ports.floats.slice(firstFloat)])
          sizes.delete(registerPort(register));
      }
    }
    const parameters = this.#inOrder([...sizes.keys()]).map((port) => ({
      port,
      size: this.#parameterSize(port, sizes.get(port) ?? 0, isOpen),
    }));
    if (buffer?.isExact === false) doubts.push("the size of the struct that the function returns is a guess");
    return {
      parameters: this.#paired(member, parameters),
      results: buffer === null ? this.#results(member, isOpen, doubts) : [],
      isOpen,
      isVariadic,
      stackPop: summary.stackPop,
      resultBuffer:
        buffer === null
          ? null
          : { port: buffer.port, size: Math.max(buffer.size, buffer.port < 0 ? 1 : LEAST_BUFFER_SIZE) },
    };
  }

  /** Registers as the convention takes them, then any others, then the stack. */
  #inOrder(list: readonly Port[]): Port[] {
    const rank = (port: Port): number => {
      const lower = this.#ports.lowerHalfOf(port);
      const bit = this.#ports.bitOf(lower ?? port);
      return port < 0 ? 2 ** 40 - port : bit === 0 ? 2 ** 32 + port : bit * (lower === undefined ? 1 : 1.5);
    };
    return list.toSorted((a, b) => rank(a) - rank(b));
  }

  #parameterSize(port: Port, demand: number, isOpen: boolean): number {
    const ports = this.#ports;
    const whole = ports.sizeOf(port);
    if (ports.isFloat(port)) return demand <= 4 && !ports.widensFloats && (whole === 8 || !isOpen) ? 4 : whole;
    // A compiler relies on the caller to extend what is narrower, and the true type may not be ours.
    const least = !isOpen ? 1 : ports.wordExtension === "sign" ? whole : ports.abi.model.intSize;
    return Math.min(Math.max(roundUpToPowerOfTwo(demand), least), whole);
  }

  #paired({ summary }: Member, uses: readonly PortUse[]): PortUse[] {
    const ports = this.#ports;
    const paired = [...uses];
    for (let at = 0; at + 1 < uses.length; at++) {
      const [first, second] = [uses[at], uses[at + 1]];
      const isNext =
        first.port < 0 ? second.port === first.port - 1 : ports.bitOf(second.port) === 2 * ports.bitOf(first.port);
      const isQuad = ports.lowerHalfOf(second.port) === first.port && ports.abi.model.longDouble.valueSize === 16;
      const pair = isQuad ? "float" : isNext ? summary.inputs.find(({ port }) => port === first.port)?.pair : undefined;
      if (pair !== undefined) paired[at++] = { ...first, pair };
    }
    return paired;
  }

  #results(member: Member, isOpen: boolean, doubts: string[]): PortUse[] {
    const ports = this.#ports;
    const read = member.summary.clues.filter(
      ({ port }) => member.resultDemand.has(port) && !this.#isEmpty(member, port),
    );
    const uses = read.map((clues): PortUse => {
      const width = widthOf(member, clues, this.#members, ports);
      const demand = roundUpToPowerOfTwo(member.resultDemand.get(clues.port) ?? 0);
      const whole: PortUse = { port: clues.port, size: ports.sizeOf(clues.port) };
      if (isOpen) return clues.isCut && width.extension === "zero" ? whole : width;
      if (ports.isFloat(clues.port))
        return width.extension !== "none" ? width : demand <= 4 && !ports.widensFloats ? { ...whole, size: 4 } : whole;
      return width.size <= demand && width.extension !== "none"
        ? width
        : { ...whole, size: Math.min(demand, whole.size) };
    });
    if (!isOpen || resultShape(uses, ports, true) !== undefined) return uses;
    const offered = uses.filter(({ port }) => member.offered?.some((use) => use.port === port));
    const certain = uses.filter((use) => offered.includes(use) || this.#demands.isCertainResult(member, use.port));
    const expressible = expressibleResults(uses, ports) ?? expressibleResults(certain, ports);
    if (expressible !== undefined) return expressible;
    const isReal = ({ port }: PortUse): boolean =>
      member.summary.clues.some((own) => own.port === port && !own.hasGap && own.evidence > Evidence.Inherited);
    if (certain.some((use) => !offered.includes(use) && isReal(use)))
      doubts.push("no C type returns all the registers that its callers read");
    return offered;
  }

  #callPlan(member: Member, call: CallSummary): CallPlan | null {
    const passed = this.#passed.get(call);
    if (passed === undefined) return null;
    const results = call.target === null ? unknownResults(this.#demands.resultsRead(member, call), this.#ports) : [];
    return { passed, results, isVariadic: call.announced > 0 || (call.announced === 0 && passed.length > 1) };
  }

  #strangerSignature(callers: readonly { member: Member; call: CallSummary }[]): Signature {
    const ports = this.#ports;
    const passed = this.#inOrder([...new Set(callers.flatMap(({ call }) => this.#passed.get(call) ?? []))]);
    const isVariadic =
      passed.length > 0 && !ports.isFloat(passed[0]) && callers.some(({ call }) => call.announced >= 0);
    return {
      parameters: (isVariadic ? passed.slice(0, 1) : passed).map((port) => ({ port, size: ports.sizeOf(port) })),
      results: unknownResults(
        callers.flatMap(({ member, call }) => this.#demands.resultsRead(member, call)),
        ports,
      ),
      isOpen: true,
      isVariadic,
      stackPop: callers[0].call.popped,
      resultBuffer: null,
    };
  }

  #surprise(member: Member, needs: Plan["needs"]): Surprise | undefined {
    const ports = this.#ports;
    const { overflow, isNoreturn } = member.summary;
    const wanted = needs.filter(({ port, isReliedOn }) => isReliedOn && this.#canPass(port)).map(({ port }) => port);
    const cells = wanted.reduce((most, port) => Math.max(most, -port), overflow?.leastCells ?? 0);
    const registers = wanted.filter((port) => port >= 0 && (ports.bitOf(port) & ports.argumentMask) === 0);
    const inputs = [...registers, ...(cells > 0 ? [cellPort(cells - 1)] : [])];
    if (inputs.length === 0 && !isNoreturn) return undefined;
    return { inputs, isNoreturn };
  }
}

/** Whether a call was analysed without something that its callee turns out to need. */
export function isSurprised(call: CallSummary, { inputs, isNoreturn }: Surprise): boolean {
  const isSupplied = (port: Port): boolean =>
    port < 0 ? -port <= call.cellCount : call.arguments.some((own, at) => at % 2 === 0 && own === port);
  return (isNoreturn && !call.isFinal) || !inputs.every(isSupplied);
}
