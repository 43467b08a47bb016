// Whether an input or a callee's result holds anything. One false yes would give half of a program a needless parameter.
import type { Port, Ports } from "../../state/locations.ts";
import { Evidence, type ResultClues } from "../local/results.ts";
import { Role } from "../local/summary.ts";
import type { Member, Members, Source } from "./call-graph.ts";

/** A real result seldom comes up through more functions than these. */
const MAX_TAILS = 12;

/** What a function and those whose results it hands back say about one register. */
interface Trail {
  /** No path changes it, as a compiler that sees the function may know. */
  readonly isAlwaysKept: boolean;
  readonly isLeftover: boolean;
}

export class Supplies {
  readonly #members: Members;
  readonly #ports: Ports;
  readonly #trails = new Map<ResultClues, Trail>();

  constructor(members: Members, ports: Ports) {
    this.#members = members;
    this.#ports = ports;
  }

  /** Whether a function is thought to leave something in a port. */
  gives(callee: Member, port: Port): boolean {
    const ports = this.#ports;
    if (ports.bitOf(port) & ports.firstResultMask && !ports.isFloat(port)) return true;
    return (callee.offered?.some((use) => use.port === port) ?? true) || this.#trail(callee, port).isAlwaysKept;
  }

  /** Whether an input or a result is thought to hold something, with no reader to go by. */
  isLikely(member: Member, node: number): boolean {
    const source = member.sourceOf(node);
    if (source === undefined) return true;
    if (source.call === null)
      return (
        this.#holds(member, source.port) ||
        (member.summary.isUnoptimised && member.summary.roles[node] === Role.Computing) ||
        member.isUnnamed(source.port)
      );
    const callee = this.#members.get(source.call.target);
    return callee === undefined || this.gives(callee, source.port);
  }

  /** False for a result that its callee neither sets on purpose nor fills on every path. */
  isPossible({ call, port }: Source): boolean {
    const callee = call === null ? undefined : this.#members.get(call.target);
    return callee === undefined || this.gives(callee, port) || !this.#trail(callee, port).isLeftover;
  }

  #holds({ holds }: Member, port: Port): boolean {
    return (this.#ports.bitOf(port) & this.#ports.argumentMask & ~holds) === 0;
  }

  #trail(callee: Member, port: Port): Trail {
    const clues = cluesOf(callee, port);
    if (clues === undefined) return { isAlwaysKept: false, isLeftover: false };
    const trail = this.#trails.get(clues) ?? this.#follow(callee, port);
    this.#trails.set(clues, trail);
    return trail;
  }

  #follow(callee: Member, port: Port): Trail {
    let isAlwaysKept = true;
    let hasGap = false;
    const tails = new Set([callee]);
    for (const member of tails) {
      const clues = cluesOf(member, port);
      if (clues === undefined) continue;
      if (clues.evidence === Evidence.OnPurpose) return { isAlwaysKept: false, isLeftover: false };
      isAlwaysKept &&= !clues.hasGap && clues.evidence <= Evidence.Inherited && clues.hasOwn === clues.isKept;
      hasGap ||= clues.hasGap || (clues.isKept && !this.#holds(member, port));
      for (const index of clues.calls) {
        const tail = this.#members.get(member.summary.calls[index]?.target ?? null);
        if (tail === undefined) isAlwaysKept = false;
        else tails.add(tail);
      }
      if (tails.size >= MAX_TAILS) return { isAlwaysKept: false, isLeftover: true };
    }
    return { isAlwaysKept, isLeftover: hasGap && !isAlwaysKept };
  }
}

function cluesOf({ summary }: Member, port: Port): ResultClues | undefined {
  return summary.clues.find((own) => own.port === port);
}
