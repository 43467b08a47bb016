/** An operand of an AArch64 instruction. Fields that its kind lacks are 0. */
export interface Operand {
  readonly kind: "general" | "scalar" | "vector" | "element" | "immediate" | "other";
  /** As the disassembler prints it, without brackets. */
  readonly text: string;
  readonly register: number;
  /** Bytes in the register, or in one of its lanes. */
  readonly size: number;
  readonly laneCount: number;
  /** The immediate, or the number of the element. */
  readonly value: number;
}

const SIZES: Readonly<Record<string, number>> = { b: 1, h: 2, s: 4, d: 8, q: 16, w: 4, x: 8 };

/** Register lists and addresses come out flat: `{v0.4S, v1.4S}, [x0]` is three operands. */
export function parseOperands(operands: string, word: number): Operand[] {
  const shift = shiftCount(word);
  const listIndex = /\}(\[\w+\])/.exec(operands)?.[1] ?? "";
  return operands
    .toLowerCase()
    .replace(/\}\[\w+\]|[{}]/g, "")
    .split(",")
    .map((part) => part.trim().replace(/^\[([^\]]*)\]?$/, "$1"))
    .map((text) => parseOperand(text.startsWith("v") ? text + listIndex : text))
    .map((operand) => (shift !== undefined && operand.kind === "immediate" ? { ...operand, value: shift } : operand));
}

/** The count of a vector shift by an immediate, which the data misprints for some of them. */
function shiftCount(word: number): number | undefined {
  const encoded = (word >> 16) & 127;
  if ((word & 0x8f800400) !== 0x0f000400 || encoded < 8) return undefined;
  const laneBits = 1 << (31 - Math.clz32(encoded));
  const isLeft = [0b01010, 0b01100, 0b01110, 0b10100].includes((word >> 11) & 31);
  return isLeft ? encoded - laneBits : 2 * laneBits - encoded;
}

function parseOperand(text: string): Operand {
  const blank: Operand = { kind: "other", text, register: 0, size: 0, laneCount: 0, value: 0 };
  if (text === "sp") return { ...blank, kind: "general", size: 8, laneCount: 1 };

  const plain = /^([wxbhsdq])(\d+|zr)$/.exec(text);
  if (plain) {
    const kind = "wx".includes(plain[1]) ? "general" : "scalar";
    return { ...blank, kind, register: plain[2] === "zr" ? 31 : Number(plain[2]), size: SIZES[plain[1]], laneCount: 1 };
  }

  const vector = /^v(\d+)\.(\d*)([bhsdq])(?:\[(\w+)\])?$/.exec(text);
  if (vector) {
    const [, register, count, letter, index] = vector;
    const lanes = { ...blank, register: Number(register), size: SIZES[letter], laneCount: Number(count || 1) };
    return index === undefined ? { ...lanes, kind: "vector" } : { ...lanes, kind: "element", value: Number(index) };
  }

  const immediate = /^#?(-?)(0x[0-9a-f]+|[\d.]+)\]?$/.exec(text);
  if (immediate) return { ...blank, kind: "immediate", value: Number(immediate[2]) * (immediate[1] ? -1 : 1) };
  return blank;
}
