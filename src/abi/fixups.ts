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
  /** What runs after a call by the default convention returns. */
  readonly uponReturn: Snippet | undefined;
}

export function readFixups(spec: XmlElement): Fixups {
  const calls = new Map<string, Snippet>();
  const userOps = new Map<string, Snippet>();
  for (const fixup of childrenNamed(spec, "callfixup")) {
    for (const target of childrenNamed(fixup, "target")) add(calls, textOf(target, "name"), childNamed(fixup, "pcode"));
  }
  for (const fixup of childrenNamed(spec, "callotherfixup")) {
    add(userOps, textOf(fixup, "targetop"), childNamed(fixup, "pcode"));
  }
  const injected = childrenNamed(childNamed(childNamed(spec, "default_proto"), "prototype"), "pcode");
  return { calls, userOps, uponReturn: snippetIn(injected.find((pcode) => textOf(pcode, "inject") === "uponreturn")) };
}

/** The snippets of a processor spec that make an address from a segment and an offset, by the name of their user op. */
export function readSegmentOps(spec: XmlElement): ReadonlyMap<string, Snippet> {
  const snippets = new Map<string, Snippet>();
  for (const op of childrenNamed(spec, "segmentop"))
    add(snippets, textOf(op, "userop") ?? "segment", childNamed(op, "pcode"));
  return snippets;
}

function add(snippets: Map<string, Snippet>, key: string | undefined, pcode: XmlElement | undefined): void {
  const snippet = snippetIn(pcode);
  if (key !== undefined && snippet !== undefined) snippets.set(key, snippet);
}

function snippetIn(pcode: XmlElement | undefined): Snippet | undefined {
  const body = childNamed(pcode, "body")?.text;
  const [output = null] = parametersOf(pcode, "output");
  return body === undefined ? undefined : { body, inputs: parametersOf(pcode, "input"), output };
}

function parametersOf(pcode: XmlElement | undefined, kind: string): SnippetParameter[] {
  return childrenNamed(pcode, kind).map((child) => ({
    name: textOf(child, "name") ?? "",
    size: numberOf(child, "size"),
  }));
}
