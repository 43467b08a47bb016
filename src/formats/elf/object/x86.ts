import { addendOf, type Relocator } from "./site.ts";

/** The opcodes of `call`, `jmp` and `jcc`. No ModRM byte of a rip-relative operand has these values. */
export function isBranchOpcode(byte: number): boolean {
  return byte === 0xe8 || byte === 0xe9 || byte >> 4 === 8;
}

export const X86_64: Relocator = {
  pointerType: 1,
  isBranch: (type, previousByte) => type === 4 || (type === 2 && isBranchOpcode(previousByte)),
  forSection: (_, got) => (site) => {
    const { type, place, symbol, addend } = site;
    const relative = (target: bigint): true => place.write(4, place.fitting(32, target + addend - place.address));
    switch (type) {
      case 1: // 64
      case 17: // DTPOFF64
        return place.write(8, symbol + addend);
      case 2: // PC32
      case 4: // PLT32
        return relative(symbol);
      case 9: // GOTPCREL
      case 41: // GOTPCRELX
      case 42: // REX_GOTPCRELX
        return relative(got.slotFor(symbol));
      case 10: // 32
        return place.write(4, place.fitting(33, symbol + addend));
      case 11: // 32S
      case 21: // DTPOFF32
        return place.write(4, place.fitting(32, BigInt.asIntN(64, symbol + addend)));
      case 24: // PC64
        return place.write(8, symbol + addend - place.address);
      case 25: // GOTOFF64
        return place.write(8, symbol + addend - got.address);
      case 26: // GOTPC32
        return relative(got.address);
      case 19: // TLSGD
        return relative(got.threadLocalSlot("variable", site));
      case 20: // TLSLD
        return relative(got.threadLocalSlot("module-block", site));
      case 22: // GOTTPOFF
        return relative(got.threadLocalSlot("thread-offset", site));
      case 34: // GOTPC32_TLSDESC
        return relative(got.threadLocalSlot("descriptor", site));
      case 23: // TPOFF32
        return place.write(4, place.fitting(32, got.threadOffsetOf(site)));
      default:
        return type === 35; // TLSDESC_CALL only marks an instruction.
    }
  },
};

/** x86-64 code with pointers of 32 bits. */
export const X32: Relocator = { ...X86_64, pointerType: 10 };

export const X86: Relocator = {
  pointerType: 1,
  isBranch: (type, previousByte) => type === 4 || (type === 2 && isBranchOpcode(previousByte)),
  forSection: (_, got) => (site) => {
    const { type, place, symbol } = site;
    const add = (value: bigint): true => place.write(4, addendOf(site, place.read(4)) + value);
    switch (type) {
      case 1: // 32
      case 32: // TLS_LDO_32
        return add(symbol);
      case 2: // PC32
      case 4: // PLT32
        return add(symbol - place.address);
      case 3: // GOT32
        return add(got.slotFor(symbol) - got.address);
      case 43: {
        // GOT32X
        const hasBaseRegister = (place.plus(-1).read(1) & 0xc7n) !== 5n;
        return add(got.slotFor(symbol) - (hasBaseRegister ? got.address : 0n));
      }
      case 9: // GOTOFF
        return add(symbol - got.address);
      case 10: // GOTPC
        return add(got.address - place.address);
      case 15: // TLS_IE
        return add(got.threadLocalSlot("thread-offset", site));
      case 16: // TLS_GOTIE
        return add(got.threadLocalSlot("thread-offset", site) - got.address);
      case 17: // TLS_LE
        return add(got.threadOffsetOf(site));
      case 18: // TLS_GD
        return add(got.threadLocalSlot("variable", site) - got.address);
      case 19: // TLS_LDM
        return add(got.threadLocalSlot("module-block", site) - got.address);
      default:
        return false;
    }
  },
};
