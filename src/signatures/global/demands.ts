import type { Port, Ports } from "../../state/locations.ts";
import { type CallSummary, Role } from "../local/summary.ts";
import type { Member, Members } from "./call-graph.ts";
import { Supplies } from "./supplies.ts";

/** A guess must not spread: it asks a caller or a callee only for what that is thought to supply anyway. */
export enum Need {
  None,
  /** The value is only passed to an unknown callee, or returned to an unknown caller. */
  Guessed,
  /** It comes back in a register that the function is not thought to return, and a caller reads it after a merge. */
  Doubted,
  /** It is read after a merge with others, as a variable is that is set on some paths only. */
  Merged,
  Certain,
}

export interface ResultRead {
  readonly port: Port;
  readonly size: number;
  readonly need: Need;
}

interface State {
  readonly member: Member;
  readonly demand: Uint8Array;
  readonly needs: Uint8Array;
  readonly inputNeeds: Map<Port, Need>;
  readonly resultNeeds: Map<Port, Need>;
}

/** Liveness across the whole program: which bytes of each argument and each result anything reads. */
export class Demands {
  readonly #members: Members;
  readonly #ports: Ports;
  readonly #supplies: Supplies;
  readonly #states = new Map<Member, State>();
  readonly #pending: [State, number][] = [];

  constructor(members: Members, ports: Ports) {
    this.#members = members;
    this.#ports = ports;
    this.#supplies = new Supplies(members, ports);
    for (const member of members.values()) {
      const { demand, roles, overflow } = member.summary;
      const state: State = {
        member,
        demand: demand.slice(),
        needs: demand.map((bytes) => (bytes > 0 ? Need.Merged : Need.None)),
        inputNeeds: new Map(),
        resultNeeds: new Map(),
      };
      this.#states.set(member, state);
      for (let node = 1; node < demand.length; node++) {
        const call = demand[node] === 0 ? undefined : member.sourceOf(node)?.call;
        if (call === undefined) continue;
        // A variadic function saves registers that its callers need not fill.
        const mayBeUnset = roles[node] === Role.Merging || (call === null && overflow !== null);
        state.demand[node] = 0;
        this.#ask(state, node, demand[node], mayBeUnset ? Need.Merged : Need.Certain);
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

  isCertainInput(member: Member, port: Port): boolean {
    return this.#states.get(member)?.inputNeeds.get(port) === Need.Certain;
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
      const source = state.member.sourceOf(node);
      if (source === undefined) continue;
      const callee = source.call === null ? undefined : this.#members.get(source.call.target);
      if (source.call === null) this.askInput(state.member, source.port, bytes, need);
      if (callee === undefined) continue;
      const isDoubted = need === Need.Merged && !this.#supplies.gives(callee, source.port);
      this.askResult(callee, source.port, bytes, isDoubted ? Need.Doubted : need);
    }
  }

  #askAll(member: Member, pairs: readonly number[], port: Port, bytes: number, need: Need): void {
    const state = this.#states.get(member);
    for (let at = 0; state !== undefined && at < pairs.length; at += 2)
      if (pairs[at] === port) this.#ask(state, pairs[at + 1], bytes, need);
  }

  #ask(state: State, node: number, bytes: number, asked: Need): void {
    if (node === 0 || bytes <= 0) return;
    if (bytes <= state.demand[node] && asked <= state.needs[node]) return;
    const source = state.member.sourceOf(node);
    const need = asked === Need.Doubted && source?.call === null ? Need.Guessed : asked;
    if (bytes <= state.demand[node] && need <= state.needs[node]) return;
    if (source !== undefined && need !== Need.Certain) {
      const isThere =
        need === Need.Guessed ? this.#supplies.isLikely(state.member, node) : this.#supplies.isPossible(source);
      if (!isThere) return;
    }
    state.demand[node] = Math.max(state.demand[node], bytes);
    state.needs[node] = Math.max(state.needs[node], need);
    this.#pending.push([state, node]);
  }
}

/** True if the demand on the port has grown. */
function raise(demands: Map<Port, number>, needs: Map<Port, Need>, port: Port, bytes: number, need: Need): boolean {
  const [knownBytes, knownNeed] = [demands.get(port) ?? 0, needs.get(port) ?? Need.None];
  demands.set(port, Math.max(knownBytes, bytes));
  needs.set(port, Math.max(knownNeed, need));
  return bytes > knownBytes || need > knownNeed;
}
