// What a call passes when its callee does not say. The safe side is taken: every register that may hold an argument.
import { cellPort, type Port, type Ports, registerPort } from "../../state/locations.ts";
import type { CallSummary } from "../local/summary.ts";
import { pickSharedPositions } from "../signature.ts";
import type { Member, Members } from "./call-graph.ts";

function lowestRun(mask: number, within: number): number {
  const gaps = within & ~mask;
  return gaps === 0 ? within : within & ((gaps & -gaps) - 1);
}

function upToHighest(mask: number, within: number): number {
  return (mask & within) === 0 ? 0 : within & (-1 >>> Math.clz32(mask & within));
}

export class Guesses {
  readonly #members: Members;
  readonly #ports: Ports;
  readonly #picked = new Map<string, number>();

  /** Works out which registers each function can be handing on: only those that all its callers fill. */
  constructor(members: Members, ports: Ports, isCallback: (member: Member) => boolean) {
    this.#members = members;
    this.#ports = ports;
    let callbackFloats = 0;
    for (const member of members.values())
      if (isCallback(member)) callbackFloats |= this.#certain(member) & ports.floatMask & ~this.#unnamed(member);
    for (const member of members.values()) {
      const floats =
        member.isOpen || member.callers.length === 0 ? upToHighest(callbackFloats, ports.floatMask) : ports.floatMask;
      const possible =
        member.summary.isUnoptimised || member.hint?.namedCount === null ? 0 : ports.integerMask | floats;
      member.holds = possible | this.#certain(member);
    }
    const pending = new Set(members.values());
    for (const member of pending) {
      pending.delete(member);
      for (const call of member.calls) {
        const callee = members.get(call.target);
        if (callee === undefined) continue;
        const passed =
          this.#passedMask(member, call, this.#certain(callee)) & ~(call.untouched & this.#unnamed(member));
        const holds = (callee.holds & passed) | this.#certain(callee);
        if (holds !== callee.holds) pending.add(callee);
        callee.holds = holds;
      }
    }
  }

  passed(member: Member, call: CallSummary, named: readonly Port[]): Port[] {
    const ports = this.#ports;
    const certain = named.reduce((mask, port) => mask | ports.bitOf(port), 0);
    const cells = Array.from({ length: this.passedCells(member, call) }, (_, cell) => cellPort(cell));
    return [...ports.portsIn(this.#passedMask(member, call, certain)), ...cells];
  }

  passedCells(member: Member, call: CallSummary): number {
    if (!call.isTail) return call.filledCells;
    const supplied = member.callers.map((caller) =>
      caller.call.isTail ? caller.call.cellCount : caller.call.filledCells,
    );
    return Math.max(
      call.filledCells,
      supplied.reduce((least, count) => Math.min(least, count), call.cellCount),
    );
  }

  /** The registers that a variadic function saves for `va_arg`. C has no way to hand them on as they are. */
  #unnamed({ summary: { overflow } }: Member): number {
    const ports = this.#ports;
    if (overflow === null || ports.convention.variadic.isContiguous) return 0;
    const saved = [...ports.integers.slice(overflow.firstRegister), ...ports.floats.slice(overflow.firstFloat)];
    return saved.reduce((mask, register) => mask | ports.maskOf(register), 0);
  }

  readonly #certainMasks = new Map<Member, number>();

  /** The registers up to the last that a function is sure to take. */
  #certain(member: Member): number {
    const ports = this.#ports;
    let mask = this.#certainMasks.get(member);
    if (mask !== undefined) return mask;
    const { inputs, demand } = member.summary;
    const read = inputs
      .filter(({ node, port }) => demand[node] > 0 && !member.isUnset(port, ports.bitOf(port)))
      .map(({ port }) => port);
    const declared = member.hint?.parameters.flatMap(({ parts }) => parts.map(({ port }) => port)) ?? [];
    mask = [...read, ...declared].reduce((all, port) => all | ports.bitOf(port), 0) & ports.argumentMask;
    if (!ports.sharesPositions && member.summary.overflow === null)
      mask |= upToHighest(mask, ports.integerMask) | upToHighest(mask, ports.floatMask);
    this.#certainMasks.set(member, mask);
    return mask;
  }

  /** The registers that hold an earlier callee's result. */
  #handedOn(member: Member, { handedOn, source }: CallSummary): number {
    const earlier = member.summary.calls[source];
    return handedOn === 0 || !earlier ? 0 : handedOn & this.#given(earlier);
  }

  /** The registers in which a call may give something back. */
  #given({ declared, target, filled, untouched }: CallSummary): number {
    const ports = this.#ports;
    if (declared !== null) return ports.resultMask;
    const offered = this.#members.get(target)?.offered;
    if (offered) return offered.reduce((mask, { port }) => mask | ports.bitOf(port), 0);
    return ports.firstResultMask & (ports.integerMask | (filled & ~untouched));
  }

  /** The float registers that on some path hold only what an earlier callee happened to leave. */
  #stale(member: Member, call: CallSummary): number {
    const ports = this.#ports;
    const doubtful = call.filled & ~call.deliberate & ports.floatMask & ports.firstResultMask;
    let stale = 0;
    for (let at = 0; doubtful !== 0 && at < call.arguments.length; at += 2) {
      const port = call.arguments[at];
      const bit = ports.bitOf(port) & doubtful;
      const sources = bit === 0 ? [] : member.mergedInto(call.arguments[at + 1]);
      if (sources.some((own) => own.port === port && own.call !== null && (this.#given(own.call) & bit) === 0))
        stale |= bit;
    }
    return stale;
  }

  #passedMask(member: Member, call: CallSummary, certain: number): number {
    const ports = this.#ports;
    const saved = call.untouched & this.#unnamed(member) & ports.floatMask;
    const empty = (call.inherited & ~member.holds) | saved | this.#stale(member, call);
    const available = (call.filled & ~empty) | this.#handedOn(member, call);
    const deliberate = call.deliberate & available;
    const usable = available | call.deliberate | certain;
    const hidden =
      ports.convention.hiddenPointerRegister === null
        ? 0
        : ports.bitOf(registerPort(ports.convention.hiddenPointerRegister));
    if (ports.sharesPositions) {
      const wanted = deliberate | certain | (call.filledCells > 0 ? available & ports.integerMask : 0);
      const key = `${usable} ${deliberate | certain} ${wanted}`;
      const picked = this.#picked.get(key) ?? pickSharedPositions(usable, deliberate | certain, wanted, ports);
      this.#picked.set(key, picked);
      return picked;
    }
    const run = (within: number): number =>
      lowestRun(usable | upToHighest(deliberate | certain, within), within) & usable;
    const announced = ports.floatMask & ((ports.floatMask & -ports.floatMask) * (2 ** Math.max(call.announced, 0) - 1));
    const integers = call.filledCells > 0 ? usable & ports.integerMask : run(ports.integerMask);
    return integers | (call.announced >= 0 ? announced : run(ports.floatMask)) | (deliberate & hidden);
  }
}
