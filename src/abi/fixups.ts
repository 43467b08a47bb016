import type { XmlElement } from "../sleigh/xml.ts";
import { childNamed, childrenNamed, numberOf, textOf } from "./spec/elements.ts";

export interface SnippetParameter {
  readonly name: string;
  readonly size: number | undefined;
}

/** P-code as source text. */
export interface Snippet {
  readonly body: string;
  readonly inputs: readonly SnippetParameter[];
  readonly output: SnippetParameter | null;
}

/** The p-code that a compiler spec injects. Snippets without a body (JVM, Dalvik) are left out. */
export interface Fixups {
  /** What stands for a call, by the callee's name. */
  readonly calls: ReadonlyMap<string, Snippet>;
  /** What stands for a user op, by its name. */
  readonly userOps: ReadonlyMap<string, Snippet>;
  /** What runs when a function is entered, by the name of its convention. */
  readonly uponEntry: ReadonlyMap<string, Snippet>;
  /** What runs after a call returns, by the name of the callee's convention. */
  readonly uponReturn: ReadonlyMap<string, Snippet>;
}

export function readFixups(spec: XmlElement): Fixups {
  const calls = new Map<string, Snippet>();
  const userOps = new Map<string, Snippet>();
  const uponEntry = new Map<string, Snippet>();
  const uponReturn = new Map<string, Snippet>();
  for (const fixup of childrenNamed(spec, "callfixup")) {
    for (const target of childrenNamed(fixup, "target")) add(calls, textOf(target, "name"), childNamed(fixup, "pcode"));
  }
  for (const fixup of childrenNamed(spec, "callotherfixup")) {
    add(userOps, textOf(fixup, "targetop"), childNamed(fixup, "pcode"));
  }
  for (const parent of [childNamed(spec, "default_proto"), spec]) {
    for (const prototype of childrenNamed(parent, "prototype")) {
      for (const pcode of childrenNamed(prototype, "pcode")) {
        add(textOf(pcode, "inject") === "uponentry" ? uponEntry : uponReturn, textOf(prototype, "name"), pcode);
      }
    }
  }
  return { calls, userOps, uponEntry, uponReturn };
}

/** The snippets of a processor spec that make an address from a segment and an offset, by the name of their user op. */
export function readSegmentOps(spec: XmlElement): ReadonlyMap<string, Snippet> {
  const snippets = new Map<string, Snippet>();
  for (const op of childrenNamed(spec, "segmentop"))
    add(snippets, textOf(op, "userop") ?? "segment", childNamed(op, "pcode"));
  return snippets;
}

function add(snippets: Map<string, Snippet>, key: string | undefined, pcode: XmlElement | undefined): void {
  const body = childNamed(pcode, "body")?.text;
  if (key === undefined || body === undefined) return;
  const [output = null] = parametersOf(pcode, "output");
  snippets.set(key, { body, inputs: parametersOf(pcode, "input"), output });
}

function parametersOf(pcode: XmlElement | undefined, kind: string): SnippetParameter[] {
  return childrenNamed(pcode, kind).map((child) => ({
    name: textOf(child, "name") ?? "",
    size: numberOf(child, "size"),
  }));
}
