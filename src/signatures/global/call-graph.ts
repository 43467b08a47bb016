import type { CallTarget } from "../../state/environment.ts";
import type { Port } from "../../state/locations.ts";
import type { Prototype } from "../../state/prototype.ts";
import { type CallSummary, NO_SOURCE, Role, type Summary } from "../local/summary.ts";
import type { PortUse } from "../signature.ts";

export interface Caller {
  readonly member: Member;
  readonly call: CallSummary;
}

/** The port that a node came in: as an input, or as a result of a call. */
export interface Source {
  readonly port: Port;
  readonly call: CallSummary | null;
}

/** An analysed function, while the program's signatures are worked out. */
export class Member {
  readonly pointer: bigint;
  readonly summary: Summary;
  /** Code that is not among the members may call it. */
  readonly isOpen: boolean;
  /** What a header or debug information says of it. */
  readonly hint: Prototype | undefined;
  readonly callers: Caller[] = [];
  /** Those that are reached. */
  readonly calls: readonly CallSummary[];
  /** What it returns, to judge by its own code; null until that is decided. */
  offered: PortUse[] | null = null;
  /** The argument registers that may hold an argument on entry. */
  holds = 0;
  /** It is variadic, and these ports carry an argument only where a caller fills them. */
  isUnnamed: (port: Port) => boolean = () => false;
  /** The bytes of each port that it reads, and that its callers read. */
  readonly inputDemand = new Map<Port, number>();
  readonly resultDemand = new Map<Port, number>();

  constructor(pointer: bigint, summary: Summary, isOpen: boolean, hint: Prototype | undefined) {
    this.pointer = pointer;
    this.summary = summary;
    this.isOpen = isOpen;
    this.hint = hint;
    this.calls = summary.calls.filter((call) => call !== null);
  }

  /** Undefined for a node that is neither an input nor a result. */
  sourceOf(node: number): Source | undefined {
    const { sources, calls } = this.summary;
    const call = sources[2 * node];
    return call === NO_SOURCE ? undefined : { port: sources[2 * node + 1], call: call < 0 ? null : calls[call] };
  }

  /** The inputs and results that reach a node through merges alone. */
  mergedInto(start: number): Source[] {
    const { roles, edgeStarts, edges } = this.summary;
    const nodes = new Set([start]);
    for (const node of nodes) {
      if (roles[node] !== Role.Merging) continue;
      for (let at = edgeStarts[node]; at < edgeStarts[node + 1]; at += 3) nodes.add(edges[at]);
    }
    return [...nodes].map((node) => this.sourceOf(node)).filter((source) => source !== undefined);
  }

  /** Whether a register that it reads is only a variable that may be unset, since a caller has nothing there. */
  isUnset(port: Port, bit: number): boolean {
    return (
      !this.isOpen &&
      this.summary.inputs.some((input) => input.port === port && this.summary.roles[input.node] === Role.Merging) &&
      this.callers.some(({ call }) => (call.lost & bit) !== 0)
    );
  }
}

export type Members = ReadonlyMap<CallTarget | null, Member>;

/** Callees before their callers, as far as recursion allows. */
export function calleesFirst(members: Members): Member[] {
  const order: Member[] = [];
  const seen = new Set<Member>();
  for (const root of members.values()) {
    if (seen.has(root)) continue;
    seen.add(root);
    const path = [{ member: root, next: 0 }];
    while (path.length > 0) {
      const top = path[path.length - 1];
      if (top.next === top.member.summary.calls.length) {
        order.push(top.member);
        path.pop();
        continue;
      }
      const callee = members.get(top.member.summary.calls[top.next++]?.target ?? null);
      if (callee === undefined || seen.has(callee)) continue;
      seen.add(callee);
      path.push({ member: callee, next: 0 });
    }
  }
  return order;
}
