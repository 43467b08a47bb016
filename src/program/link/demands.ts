import type { Port, Ports } from "../../analysis/ports.ts";
import { Evidence } from "../../analysis/results.ts";
import { type CallSummary, Role } from "../../analysis/summary.ts";
import type { Member, Members } from "./members.ts";

/** A guess must not spread: it asks a caller or a callee only for what that is thought to supply anyway. */
export enum Need {
  None,
  /** The value is only passed to an unknown callee, or returned to an unknown caller. */
  Guessed,
  /** It is read after a merge with others, as a variable is that is set on some paths only. */
  Merged,
  Certain,
}

/** A real result seldom comes up through more functions than these. */
const MAX_TAILS = 12;

export interface ResultRead {
  readonly port: Port;
  readonly size: number;
  readonly need: Need;
}

interface State {
  readonly member: Member;
  readonly demand: Uint8Array;
  readonly needs: Uint8Array;
  /** For the node of an input or a result: its port, and for a result its call. */
  readonly ports: Map<number, { readonly port: Port; readonly call: CallSummary | null }>;
  readonly inputNeeds: Map<Port, Need>;
  readonly resultNeeds: Map<Port, Need>;
}

/** Liveness across the whole program: which bytes of each argument and each result anything reads. */
export class Demands {
  readonly #members: Members;
  readonly #ports: Ports;
  readonly #states = new Map<Member, State>();
  readonly #pending: [State, number][] = [];

  constructor(members: Members, ports: Ports) {
    this.#members = members;
    this.#ports = ports;
    for (const member of members.values()) {
      const { demand, inputs, roles } = member.summary;
      const state: State = {
        member,
        demand: demand.slice(),
        needs: demand.map((bytes) => (bytes > 0 ? Need.Merged : Need.None)),
        ports: new Map(),
        inputNeeds: new Map(),
        resultNeeds: new Map(),
      };
      this.#states.set(member, state);
      for (const { port, node } of inputs) state.ports.set(node, { port, call: null });
      for (const call of member.calls()) {
        for (let at = 0; at < call.results.length; at += 2)
          state.ports.set(call.results[at + 1], { port: call.results[at], call });
      }
      for (const node of state.ports.keys()) {
        state.demand[node] = 0;
        this.#ask(state, node, demand[node], roles[node] === Role.Merging ? Need.Merged : Need.Certain);
      }
    }
  }

  askArgument(member: Member, call: CallSummary, port: Port, bytes: number, need: Need): void {
    this.#askAll(member, call.arguments, port, bytes, need);
  }

  askInput(member: Member, port: Port, bytes: number, need: Need): void {
    const needs = this.#states.get(member)?.inputNeeds;
    if (needs === undefined || !raise(member.inputDemand, needs, port, bytes, need) || member.isUnnamed(port)) return;
    if (member.isUnset(port, this.#ports.bitOf(port))) return;
    for (const caller of member.callers) this.askArgument(caller.member, caller.call, port, bytes, need);
  }

  askResult(member: Member, port: Port, bytes: number, need: Need): void {
    const needs = this.#states.get(member)?.resultNeeds;
    if (needs !== undefined && raise(member.resultDemand, needs, port, bytes, need))
      this.#askAll(member, member.summary.returned, port, bytes, need);
  }

  isCertainResult(member: Member, port: Port): boolean {
    return this.#states.get(member)?.resultNeeds.get(port) === Need.Certain;
  }

  /** The results of a call that are read, with how many bytes of each. */
  resultsRead(member: Member, { results }: CallSummary): ResultRead[] {
    const read: ResultRead[] = [];
    for (let at = 0; at < results.length; at += 2) {
      const size = this.of(member, results[at + 1]);
      if (size > 0)
        read.push({
          port: results[at],
          size,
          need: this.#states.get(member)?.needs[results[at + 1]] ?? Need.None,
        });
    }
    return read;
  }

  of(member: Member, node: number): number {
    return this.#states.get(member)?.demand[node] ?? 0;
  }

  propagate(): void {
    for (let next = this.#pending.pop(); next !== undefined; next = this.#pending.pop()) {
      const [state, node] = next;
      const { edgeStarts, edges, roles } = state.member.summary;
      const bytes = state.demand[node];
      const need = state.needs[node];
      const moved = roles[node] === Role.Merging ? Math.min(need, Need.Merged) : need;
      const passedOn = roles[node] === Role.Computing ? Need.Certain : moved;
      for (let at = edgeStarts[node]; at < edgeStarts[node + 1]; at += 3)
        this.#ask(state, edges[at], Math.min(bytes + edges[at + 1], edges[at + 2]), passedOn);
      const source = state.ports.get(node);
      if (source === undefined) continue;
      const callee = source.call === null ? undefined : this.#members.get(source.call.target);
      if (source.call === null) this.askInput(state.member, source.port, bytes, need);
      else if (callee !== undefined) this.askResult(callee, source.port, bytes, need);
    }
  }

  #askAll(member: Member, pairs: readonly number[], port: Port, bytes: number, need: Need): void {
    const state = this.#states.get(member);
    for (let at = 0; state !== undefined && at < pairs.length; at += 2)
      if (pairs[at] === port) this.#ask(state, pairs[at + 1], bytes, need);
  }

  #ask(state: State, node: number, bytes: number, need: Need): void {
    if (node === 0 || bytes <= 0 || (bytes <= state.demand[node] && need <= state.needs[node])) return;
    if (need === Need.Guessed && !this.#isSupplied(state, node)) return;
    if (need === Need.Merged && this.#isLeftover(state, node)) return;
    state.demand[node] = Math.max(state.demand[node], bytes);
    state.needs[node] = Math.max(state.needs[node], need);
    this.#pending.push([state, node]);
  }

  /** Whether a node is a result that its callee neither sets on purpose nor keeps on every path. */
  #isLeftover({ ports }: State, node: number): boolean {
    const source = ports.get(node);
    const callee = source?.call ? this.#members.get(source.call.target) : undefined;
    if (source === undefined || callee === undefined) return false;
    const { port } = source;
    if (callee.offered?.some((use) => use.port === port)) return false;
    if (this.#ports.bitOf(port) & this.#ports.firstResultMask && !this.#ports.isFloat(port)) return false;
    let hasGap = false;
    const tails = new Set([callee]);
    for (const { summary } of tails) {
      const clues = summary.clues.find((own) => own.port === port);
      if (clues?.evidence === Evidence.OnPurpose && tails.size < MAX_TAILS) return false;
      hasGap ||= clues?.hasGap ?? false;
      for (const index of tails.size < MAX_TAILS ? (clues?.calls ?? []) : []) {
        const tail = this.#members.get(summary.calls[index]?.target ?? null);
        if (tail !== undefined) tails.add(tail);
      }
    }
    return hasGap || tails.size >= MAX_TAILS;
  }

  #isSupplied({ member, ports }: State, node: number): boolean {
    const source = ports.get(node);
    if (source === undefined) return true;
    const bit = this.#ports.bitOf(source.port);
    if (source.call === null)
      return (
        (bit & this.#ports.argumentMask & ~member.holds) === 0 ||
        (member.summary.isUnoptimised && member.summary.roles[node] === Role.Computing) ||
        member.isUnnamed(source.port)
      );
    if (bit & this.#ports.firstResultMask && !this.#ports.isFloat(source.port)) return true;
    const offered = this.#members.get(source.call.target)?.offered;
    return offered?.some(({ port }) => port === source.port) ?? true;
  }
}

/** True if the demand on the port has grown. */
function raise(demands: Map<Port, number>, needs: Map<Port, Need>, port: Port, bytes: number, need: Need): boolean {
  const [knownBytes, knownNeed] = [demands.get(port) ?? 0, needs.get(port) ?? Need.None];
  demands.set(port, Math.max(knownBytes, bytes));
  needs.set(port, Math.max(knownNeed, need));
  return bytes > knownBytes || need > knownNeed;
}
