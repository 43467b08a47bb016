import { descendants, type XmlElement } from "./xml.ts";

export interface SpecRange {
  readonly space: string;
  readonly first: bigint;
  readonly last: bigint;
}

export interface Setting {
  readonly name: string;
  readonly value: bigint;
}

/** What the engine uses of a `.pspec`. */
export interface ProcessorSpec {
  /** For what is read only when asked for. */
  readonly root: XmlElement;
  readonly programCounter: string | null;
  readonly dataSpace: string | null;
  readonly context: readonly Setting[];
  /** Registers whose values on entry are known. */
  readonly tracked: readonly Setting[];
  readonly volatile: readonly SpecRange[];
}

export function readProcessorSpec(root: XmlElement): ProcessorSpec {
  const settings = (kind: string): Setting[] =>
    descendants(root, "context_data", kind)
      .filter(({ attributes }) => BigInt(attributes.first ?? 0) === 0n)
      .flatMap((set) => descendants(set, "set"))
      .map(({ attributes }) => ({ name: attributes.name, value: BigInt(attributes.val) }));
  return {
    root,
    programCounter: descendants(root, "programcounter")[0]?.attributes.register ?? null,
    dataSpace: descendants(root, "data_space")[0]?.attributes.space ?? null,
    context: settings("context_set"),
    tracked: settings("tracked_set"),
    volatile: descendants(root, "volatile", "range").map(({ attributes }) => ({
      space: attributes.space,
      first: BigInt(attributes.first ?? 0),
      last: BigInt(attributes.last ?? "0xffffffffffffffff"),
    })),
  };
}
