import { Cursor, type Reader } from "../reader.ts";
import { Attribute } from "./constants.ts";
import type { AddressRange, DebugLocation, DebugPlace } from "./debug-info.ts";
import type { Entry } from "./entry.ts";
import { readUnsigned } from "./forms.ts";
import type { DistanceFromCfa } from "./frame-address.ts";
import { readList } from "./lists.ts";

const Op = {
  addr: 0x03,
  const4u: 0x0c,
  const8u: 0x0e,
  plusUconst: 0x23,
  lit0: 0x30,
  reg0: 0x50,
  breg0: 0x70,
  regx: 0x90,
  fbreg: 0x91,
  bregx: 0x92,
  piece: 0x93,
  formTlsAddress: 0x9b,
  callFrameCfa: 0x9c,
  stackValue: 0x9f,
  addrx: 0xa1,
  gnuPushTlsAddress: 0xe0,
} as const;

/** A register by its DWARF number, and the distance from it, which is null for the register itself. */
interface RegisterUse {
  readonly register: number;
  readonly offset: number | null;
}

function readRegisterUse(opcode: number, cursor: Cursor): RegisterUse | null {
  if (opcode >= Op.reg0 && opcode < Op.breg0) return { register: opcode - Op.reg0, offset: null };
  if (opcode === Op.regx) return { register: cursor.count(), offset: null };
  if (opcode !== Op.bregx && (opcode < Op.breg0 || opcode >= Op.regx)) return null;
  return { register: opcode === Op.bregx ? cursor.count() : opcode - Op.breg0, offset: Number(cursor.signedLeb()) };
}

/** Reads where the variables of one function lie. What takes any computing is left out. */
export class LocationReader {
  readonly #registers: ReadonlyMap<number, string>;
  readonly #distanceFromCfa: DistanceFromCfa;
  readonly #base: RegisterUse | "cfa" | null = null;

  constructor(owner: Entry, registers: ReadonlyMap<number, string>, distanceFromCfa: DistanceFromCfa) {
    this.#registers = registers;
    this.#distanceFromCfa = distanceFromCfa;
    const base = owner.block(Attribute.frameBase);
    if (!base?.length) return;
    const cursor = new Cursor(base);
    const opcode = cursor.u8();
    const found = opcode === Op.callFrameCfa ? "cfa" : readRegisterUse(opcode, cursor);
    if (cursor.isAtEnd) this.#base = found;
  }

  /** A location without a list holds in all of `scope`. */
  read(variable: Entry, scope: readonly AddressRange[]): DebugLocation[] {
    const single = variable.block(Attribute.location);
    if (single) return this.#places(single).flatMap((place) => scope.map((range) => ({ ...range, ...place })));
    return readList(variable, Attribute.location, true).flatMap(({ expression, start, end }) =>
      expression ? this.#places(expression, start).map((place) => ({ start, end, ...place })) : [],
    );
  }

  #places(expression: Reader, at?: bigint): (DebugPlace & Pick<DebugLocation, "part">)[] {
    const places: (DebugPlace & Pick<DebugLocation, "part">)[] = [];
    const cursor = new Cursor(expression);
    let place: DebugPlace | null = null;
    let isStarted = false;
    for (let offset = 0; !cursor.isAtEnd; ) {
      const opcode = cursor.u8();
      if (opcode === Op.piece) {
        const size = cursor.count();
        if (place) places.push({ ...place, part: { offset, size } });
        offset += size;
        [place, isStarted] = [null, false];
      } else if (opcode === Op.stackValue || (opcode >= Op.lit0 && opcode < Op.reg0)) {
        [place, isStarted] = [null, true];
      } else if (isStarted || opcode < Op.reg0 || opcode > Op.bregx) {
        return places;
      } else {
        [place, isStarted] = [this.#place(opcode, cursor, at), true];
      }
    }
    return place ? [place] : places;
  }

  #place(opcode: number, cursor: Cursor, at?: bigint): DebugPlace | null {
    let use = readRegisterUse(opcode, cursor);
    if (opcode === Op.fbreg) {
      const offset = Number(cursor.signedLeb());
      if (this.#base === "cfa") return { kind: "frame", offset };
      use = this.#base && { register: this.#base.register, offset: (this.#base.offset ?? 0) + offset };
    }
    if (use === null) return null;
    const register = this.#registers.get(use.register);
    if (use.offset === null) return register === undefined ? null : { kind: "register", register };
    const distance = this.#distanceFromCfa(use.register, opcode === Op.fbreg ? undefined : at);
    if (distance !== undefined) return { kind: "frame", offset: distance + use.offset };
    return register === undefined ? null : { kind: "relative", register, offset: use.offset };
  }
}

/** Where a variable lies for the whole run; null for any other. */
export function staticPlace(variable: Entry): { address: bigint; isThreadLocal: boolean } | null {
  const expression = variable.block(Attribute.location);
  if (!expression?.length) return null;
  const { unit } = variable;
  const cursor = new Cursor(expression);
  const opcode = cursor.u8();
  if (opcode === Op.const4u || opcode === Op.const8u) {
    const address = readUnsigned(cursor, opcode === Op.const4u ? 4 : 8);
    const last = cursor.offset + 1 === expression.length ? cursor.u8() : 0;
    return last === Op.formTlsAddress || last === Op.gnuPushTlsAddress ? { address, isThreadLocal: true } : null;
  }
  if (opcode !== Op.addr && opcode !== Op.addrx) return null;
  let address = opcode === Op.addr ? readUnsigned(cursor, unit.addressSize) : unit.addressAt(cursor.count());
  // Clang merges globals into one object, and gives the offset in it.
  if (!cursor.isAtEnd) {
    if (cursor.u8() !== Op.plusUconst) return null;
    address += cursor.unsignedLeb();
  }
  return cursor.isAtEnd ? { address, isThreadLocal: false } : null;
}

/** A member's offset in bytes; null for a virtual base, whose place is computed. */
export function memberOffset(member: Entry): number | null {
  const expression = member.block(Attribute.memberLocation);
  if (!expression) return member.number(Attribute.memberLocation) ?? 0;
  const cursor = new Cursor(expression);
  return cursor.u8() === Op.plusUconst ? cursor.count() : null;
}
