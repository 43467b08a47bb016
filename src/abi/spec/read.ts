import type { Varnode } from "../../pcode/raw.ts";
import { overlaps } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";
import type { XmlElement } from "../../sleigh/xml.ts";
import type { Abi, Convention } from "../convention.ts";
import { placer, withConventions } from "../placement.ts";
import { lowPart } from "../registers.ts";
import type { DataModel } from "../types.ts";
import { readDataModel } from "./data-organization.ts";
import { childNamed, childrenNamed, LocationReader, numberOf, textOf } from "./elements.ts";
import { type ParameterList, readParameterList } from "./parameter-list.ts";
import { platformFacts } from "./platform.ts";
import { type Prototype, SpecRules } from "./rules.ts";

/** What a processor family knows better than its compiler specs. */
export interface SpecCorrections {
  readonly model?: Partial<DataModel>;
  readonly linkRegister?: string;
  readonly stackAlignment?: number;
}

interface SpecFacts {
  readonly language: Language;
  readonly reader: LocationReader;
  readonly model: DataModel;
  readonly stackGrowsDown: boolean;
  /** Registers that specs list as unaffected although the call itself writes them. */
  readonly writtenByCall: readonly (Varnode | undefined)[];
}

/** The ABI that a `.cspec` describes. */
export function readCompilerSpec(
  language: Language,
  spec: XmlElement,
  id: string,
  corrections: SpecCorrections = {},
): Abi {
  const stackElement = childNamed(spec, "stackpointer");
  const stackRegister = language.register(textOf(stackElement, "register") ?? "");
  const defaultPrototype = childNamed(childNamed(spec, "default_proto"), "prototype");
  if (!stackRegister) throw new Error(`compiler spec "${id}" names no stack pointer that ${language.id} has`);
  if (!defaultPrototype) throw new Error(`compiler spec "${id}" of ${language.id} has no default prototype`);

  const stackSpace = language.spaces.find((space) => space.name === textOf(stackElement, "space"));
  const reader = new LocationReader(language, (stackSpace ?? language.dataSpace).addressSize);
  const organization = childNamed(spec, "data_organization");
  const { isBigEndian, dataSpace } = language;
  const stored = readDataModel(organization, dataSpace.addressSize);
  const names = childrenNamed(spec, "prototype").map((each) => textOf(each, "name") ?? "");
  const model = { ...stored, ...platformFacts(language.id, id, names, stored), isBigEndian, ...corrections.model };
  const stackGrowsDown = textOf(stackElement, "growth") !== "positive";
  const link = language.register(corrections.linkRegister ?? "");
  const stated = childNamed(spec, "returnaddress") ?? childNamed(defaultPrototype, "returnaddress");
  const returnAddress = link ? { kind: "register" as const, register: link } : reader.location(stated?.children[0]);
  const writtenByCall = [
    returnAddress?.kind === "register" ? returnAddress.register : undefined,
    language.register("pc"),
  ];

  const facts: SpecFacts = { language, reader, model, stackGrowsDown, writtenByCall };
  const prototypes = [defaultPrototype, ...childrenNamed(spec, "prototype")];
  const { defaultConvention, conventions } = withConventions(...prototypes.map((each) => readConvention(each, facts)));
  for (const alias of childrenNamed(spec, "modelalias")) {
    const parent = conventions.get(textOf(alias, "parent") ?? "");
    if (parent) conventions.set(textOf(alias, "name") ?? "", parent);
  }
  const isTruncated = stackRegister.size === 8 && model.pointerSize === 4;
  return {
    id,
    model,
    stackPointer: isTruncated ? lowPart(language, stackRegister, 4) : stackRegister,
    stackGrowsDown,
    stackAlignment: corrections.stackAlignment ?? defaultConvention.stackSlotSize,
    redZone: 0,
    returnAddress: returnAddress ?? null,
    globalRegisters: childrenNamed(spec, "global").flatMap((list) => reader.registers(list)),
    defaultConvention,
    conventions,
  };
}

function readConvention(element: XmlElement, facts: SpecFacts): Convention {
  const { language, reader, model, stackGrowsDown } = facts;
  const input = readParameterList(childNamed(element, "input"), reader);
  const output = readParameterList(childNamed(element, "output"), reader);
  const stackShift = numberOf(element, "stackshift") ?? 0;
  const calleePops = textOf(element, "extrapop") === "unknown";
  const prototype: Prototype = { language, model, stackGrowsDown, calleePops, input, output };
  const asDouble = (register: Varnode): Varnode => (register.size > 12 ? lowPart(language, register, 8) : register);
  const { stack } = input;
  const firstCell = stack && (stackGrowsDown ? stack.offset : stack.offset + stack.size - stack.cellSize);
  return {
    name: textOf(element, "name") ?? "default",
    attribute: null,
    integerArguments: registersOf(input, "general", "ptr"),
    floatArguments: registersOf(input, "float").map(asDouble),
    integerResults: registersOf(output, "general", "ptr"),
    floatResults: registersOf(output, "float").map(asDouble),
    longDoubleResult: null,
    hiddenPointerRegister: registersOf(input, "hiddenret")[0] ?? null,
    stackArgumentsOffset: firstCell ?? stackShift,
    stackSlotSize: stack?.cellSize ?? model.intSize,
    stackShift,
    calleePops,
    preserved: reader
      .registers(childNamed(element, "unaffected"))
      .filter((register) => !facts.writtenByCall.includes(register)),
    variadic: { stackPointerOffset: 0, isContiguous: false, floatCountRegister: null },
    place: placer(model, numberOf(element, "extrapop") ?? stackShift, (type) => new SpecRules(prototype, type)),
  };
}

/** The registers of some classes in order, each once and none that is part of another. */
function registersOf(list: ParameterList, ...classes: string[]): Varnode[] {
  const all = list.entries
    .filter((entry) => classes.includes(entry.storage))
    .flatMap((entry) => entry.parts.flatMap((part) => (part.kind === "register" ? [part.register] : [])));
  return all.filter((register, index) =>
    all.every((other, otherIndex) => {
      if (!overlaps(register, other)) return true;
      return other.size === register.size ? index <= otherIndex : other.size < register.size;
    }),
  );
}
