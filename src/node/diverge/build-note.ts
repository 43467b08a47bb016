export interface BuildNote {
  /**
   * The arguments of `cc`, which name the source `this.c` and the version script `versions.map`. Empty without a note.
   */
  readonly words: readonly string[];
  readonly versionScript: string | null;
}

/** Reads the comment at the head of a whole file's C. */
export function readBuildNote(code: string): BuildNote {
  const note = code.slice(0, Math.max(0, code.indexOf("*/"))).replace(/^ \*/gm, "");
  return {
    words: /^ +cc (.*)$/m.exec(note)?.[1].split(" ") ?? [],
    versionScript: /where versions\.map holds:\n(.*)/s.exec(note)?.[1] ?? null,
  };
}
