// P-code that the specs, or a family, put in place of a user op or a call, or add to a convention.
import { type Fixups, readFixups, readSegmentOps, type Snippet } from "../abi/fixups.ts";
import { Op } from "../pcode/opcode.ts";
import type { RawOp, Varnode } from "../pcode/raw.ts";
import type { Language } from "../sleigh/language.ts";
import type { XmlElement } from "../sleigh/xml.ts";
import { Emitter } from "./emitter.ts";
import type { Family } from "./family.ts";
import { codeAddress, rewriteOps, userOpName } from "./idioms.ts";
import { emitSnippet } from "./snippet/compile.ts";
import type { FixupSite } from "./target.ts";
import { tidy } from "./tidy.ts";

export class Injector {
  readonly #language: Language;
  readonly #compilerSpec: XmlElement;
  readonly #family: Family;
  readonly #compiled = new Map<string, readonly RawOp[]>();
  #fixups: Fixups | undefined;

  constructor(language: Language, compilerSpec: XmlElement, family: Family) {
    this.#language = language;
    this.#compilerSpec = compilerSpec;
    this.#family = family;
  }

  /** Replaces the user ops that have a snippet. */
  expand(ops: readonly RawOp[]): readonly RawOp[] {
    if (!ops.some(({ opcode }) => opcode === Op.CALLOTHER)) return ops;
    const e = new Emitter(this.#language, ops);
    return rewriteOps(e, ops, (op) => {
      const snippet = this.#read().userOps.get(userOpName(e, op) ?? "");
      if (snippet === undefined || op.inputs.length <= snippet.inputs.length) return false;
      emitInPlaceOf(e, op, snippet);
      return true;
    });
  }

  call(name: string, site: FixupSite | undefined): readonly RawOp[] | undefined {
    const text = this.#family.callFixup?.(name) ?? this.#read().calls.get(name)?.body;
    if (text === undefined || !/\binst_(next|dest)\b/.test(text)) return this.#compile(text);
    if (site === undefined) return undefined;
    const e = new Emitter(this.#language);
    emitSnippet(
      e,
      text,
      Object.entries({ inst_next: codeAddress(e, site.next), inst_dest: codeAddress(e, site.target) }),
    );
    return e.take();
  }

  /** Adds what the default convention does once a call has returned. */
  afterCall(ops: readonly RawOp[]): readonly RawOp[] {
    const last = ops.at(-1)?.opcode;
    if (last !== Op.CALL && last !== Op.CALLIND) return ops;
    const injected = this.#compile(this.#family.uponReturn ?? this.#read().uponReturn?.body);
    return injected === undefined ? ops : [...ops, ...injected];
  }

  #compile(text: string | undefined): readonly RawOp[] | undefined {
    if (text === undefined) return undefined;
    if (!this.#compiled.has(text)) {
      const e = new Emitter(this.#language);
      emitSnippet(e, text);
      this.#compiled.set(text, tidy(this.#language, e.take(), new Set()));
    }
    return this.#compiled.get(text);
  }

  #read(): Fixups {
    if (this.#fixups === undefined) {
      const fixups = readFixups(this.#compilerSpec);
      const segmentOps = readSegmentOps(this.#language.processorSpec.root);
      this.#fixups = { ...fixups, userOps: new Map([...segmentOps, ...fixups.userOps]) };
    }
    return this.#fixups;
  }
}

function emitInPlaceOf(e: Emitter, { output, inputs }: RawOp, snippet: Snippet): void {
  const names = new Map<string, Varnode>();
  for (const [index, { name, size }] of snippet.inputs.entries()) {
    names.set(name, e.resize(inputs[index + 1], size ?? inputs[index + 1].size));
  }
  const result = snippet.output && output && e.snapshot(e.constant(0, snippet.output.size ?? output.size));
  if (snippet.output && result) names.set(snippet.output.name, result);
  emitSnippet(e, snippet.body, names);
  if (output && result) e.copy(output, e.resize(result, output.size));
}
