import type { Port } from "../../analysis/ports.ts";
import type { CallSummary } from "../../analysis/summary.ts";
import type { Member, Members } from "./members.ts";

interface State {
  readonly member: Member;
  readonly demand: Uint8Array;
  /** For the node of an input or a result: its port, and for a result its call. */
  readonly ports: Map<number, { readonly port: Port; readonly call: CallSummary | null }>;
}

/** Liveness across the whole program: which bytes of each argument and each result anything reads. */
export class Demands {
  readonly #members: Members;
  readonly #states = new Map<Member, State>();
  readonly #pending: [State, number][] = [];

  constructor(members: Members) {
    this.#members = members;
    for (const member of members.values()) {
      const state: State = { member, demand: member.summary.demand.slice(), ports: new Map() };
      this.#states.set(member, state);
      for (const { port, node } of member.summary.inputs) state.ports.set(node, { port, call: null });
      for (const call of member.calls()) {
        for (let at = 0; at < call.results.length; at += 2)
          state.ports.set(call.results[at + 1], { port: call.results[at], call });
      }
      for (const node of state.ports.keys()) if (state.demand[node] > 0) this.#pending.push([state, node]);
    }
  }

  askArgument(member: Member, call: CallSummary, port: Port, bytes: number): void {
    this.#askAll(member, call.arguments, port, bytes);
  }

  askInput(member: Member, port: Port, bytes: number): void {
    if (bytes <= (member.inputDemand.get(port) ?? 0)) return;
    member.inputDemand.set(port, bytes);
    if (member.isUnnamed(port)) return;
    for (const caller of member.callers) this.askArgument(caller.member, caller.call, port, bytes);
  }

  askResult(member: Member, port: Port, bytes: number): void {
    if (bytes <= (member.resultDemand.get(port) ?? 0)) return;
    member.resultDemand.set(port, bytes);
    this.#askAll(member, member.summary.returned, port, bytes);
  }

  /** The results of a call that are read, with how many bytes of each. */
  resultsRead(member: Member, { results }: CallSummary): { port: Port; size: number }[] {
    const read: { port: Port; size: number }[] = [];
    for (let at = 0; at < results.length; at += 2) {
      const size = this.of(member, results[at + 1]);
      if (size > 0) read.push({ port: results[at], size });
    }
    return read;
  }

  of(member: Member, node: number): number {
    return this.#states.get(member)?.demand[node] ?? 0;
  }

  propagate(): void {
    for (let next = this.#pending.pop(); next !== undefined; next = this.#pending.pop()) {
      const [state, node] = next;
      const { edgeStarts, edges } = state.member.summary;
      const bytes = state.demand[node];
      for (let at = edgeStarts[node]; at < edgeStarts[node + 1]; at += 3)
        this.#ask(state, edges[at], Math.min(bytes + edges[at + 1], edges[at + 2]));
      const source = state.ports.get(node);
      if (source === undefined) continue;
      const callee = source.call === null ? undefined : this.#members.get(source.call.target);
      if (source.call === null) this.askInput(state.member, source.port, bytes);
      else if (callee !== undefined) this.askResult(callee, source.port, bytes);
    }
  }

  #askAll(member: Member, pairs: readonly number[], port: Port, bytes: number): void {
    const state = this.#states.get(member);
    for (let at = 0; state !== undefined && at < pairs.length; at += 2)
      if (pairs[at] === port) this.#ask(state, pairs[at + 1], bytes);
  }

  #ask(state: State, node: number, bytes: number): void {
    if (node === 0 || bytes <= state.demand[node]) return;
    state.demand[node] = bytes;
    this.#pending.push([state, node]);
  }
}
