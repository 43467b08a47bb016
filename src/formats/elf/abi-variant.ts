// Reads which form of its processor's ABI a file follows, above all where its floats travel. The fields are those of
// each processor's ELF supplement.
import type { AbiVariant } from "../../abi/variant.ts";
import { readOptional } from "../error.ts";
import type { Reader } from "../reader.ts";
import { readAttributes } from "./attributes.ts";
import { type ElfFile, findSegment, sectionBytes } from "./headers.ts";
import { Machine } from "./machines.ts";
import { hasDescriptors } from "./powerpc64.ts";

const GNU_ATTRIBUTES = 0x6ffffff5;
/** In `.gnu.attributes`, on both MIPS and PowerPC. */
const TAG_FLOAT_ABI = 4;

export function readAbiVariant(file: ElfFile): AbiVariant {
  switch (file.machine) {
    case Machine.arm:
      return armVariant(file);
    case Machine.riscV:
      return { floatSize: ([0, 4, 8, 8] as const)[(file.flags >> 1) & 3] };
    case Machine.mips:
      return mipsVariant(file);
    case Machine.powerPc:
      return powerPcVariant(file);
    case Machine.powerPc64:
      return { ...powerPcVariant(file), hasDescriptors: hasDescriptors(file) };
    default:
      return {};
  }
}

function sectionOfType(file: ElfFile, wanted: number): Reader | undefined {
  const section = file.sections.find(({ type, size }) => type === wanted && size > 0);
  return section && sectionBytes(file, section);
}

function attributesOf(file: ElfFile, sectionType: number, vendor: string): Map<number, number> | null {
  return readOptional("build attributes", file.warnings, () => {
    const section = sectionOfType(file, sectionType);
    return section === undefined ? null : readAttributes(section, vendor);
  });
}

/** Only a linked file has the flags, and only since 2012. */
function armVariant(file: ElfFile): AbiVariant {
  const [SOFT_FLOAT, HARD_FLOAT] = [0x200, 0x400];
  const ARM_ATTRIBUTES = 0x70000003;
  const TAG_VFP_ARGUMENTS = 28;
  const eabiVersion = file.flags >>> 24;
  if (eabiVersion === 5 && file.flags & HARD_FLOAT) return {};
  if (file.flags & SOFT_FLOAT) return { floatSize: 0 };
  const attributes = attributesOf(file, ARM_ATTRIBUTES, "aeabi");
  return attributes === null || attributes.get(TAG_VFP_ARGUMENTS) === 1 ? {} : { floatSize: 0 };
}

function mipsVariant(file: ElfFile): AbiVariant {
  const [FLAGS_SEGMENT, FLAGS_SECTION] = [0x70000003, 0x7000002a];
  const [SINGLE, SOFT] = [2, 3];
  const stated = readOptional("ABI flags", file.warnings, () => {
    const segment = findSegment(file, FLAGS_SEGMENT);
    const flags = segment ? file.reader.part("the ABI flags", segment.offset) : sectionOfType(file, FLAGS_SECTION);
    return flags?.u8(7);
  });
  const kind = stated ?? attributesOf(file, GNU_ATTRIBUTES, "gnu")?.get(TAG_FLOAT_ABI);
  if (kind === SOFT) return { floatSize: 0 };
  return kind === SINGLE ? { floatSize: 4 } : {};
}

/** The tag has two bits for the float unit, and two for the format of `long double`. */
function powerPcVariant(file: ElfFile): AbiVariant {
  const tag = attributesOf(file, GNU_ATTRIBUTES, "gnu")?.get(TAG_FLOAT_ABI) ?? 0;
  const format = (tag >> 2) & 3;
  if (format === 3)
    file.warnings.push("its long double is IEEE's, which travels in vector registers that are not followed");
  return { floatSize: ([undefined, undefined, 0, 4] as const)[tag & 3], longDoubleSize: format === 2 ? 8 : undefined };
}
