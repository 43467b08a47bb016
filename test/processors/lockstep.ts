// Runs instructions under qemu and as corrected p-code, from the same states, and lists those that differ.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hasFittingSizes } from "../../src/ir/sizes.ts";
import { Memory } from "../../src/pcode/memory.ts";
import { Op } from "../../src/pcode/opcode.ts";
import { createTarget } from "../../src/processors/index.ts";
import { catalog } from "../support/languages.ts";
import { initialState, runFunction } from "./run-pcode.ts";

const STATE_SIZE = 256;
const FUNCTION_SIZE = 256;
const STACK = 0x7fff0000n;
const TRIALS = Number(process.env.LOCKSTEP_TRIALS ?? 12);

const INTEGERS = [0n, 1n, 2n, 31n, 32n, 0x7fffffffn, 0x80000000n, 0xffffffffn];
const FLOATS = [0, -0, 1, -1, 0.5, 2.5, -3.5, 0.1, 1e10, Number.POSITIVE_INFINITY, Number.NaN];

export const words = (text) => text.trim().split(/\s+/);
export const each = (mnemonics, ...operands) =>
  words(mnemonics).flatMap((name) => operands.map((rest) => `${name} ${rest}`));

export function targetFor(languageId, language = catalog.language(languageId)) {
  const ids = catalog.compilerIds(languageId);
  const compilerId = ids.includes("gcc") ? "gcc" : ids[0];
  return createTarget(language, catalog.compilerSpec(languageId, compilerId), compilerId);
}

export function codeMemory(address, bytes) {
  return new Memory([{ address, bytes, size: bytes.length, isReadOnly: true, isVolatile: false, isExecutable: true }]);
}

/** The corrected p-code of the instruction whose bytes are given in hex. */
export function liftHex(languageId, hex) {
  const target = targetFor(languageId);
  return target.lift(codeMemory(0x1000n, Buffer.from(hex, "hex")), 0x1000n, target.language.defaultContext).ops;
}

export function isWellFormed({ opcode, output, inputs }) {
  const sizes = inputs.map(({ size }) => size);
  if (sizes.includes(0) || output?.size === 0) return false;
  if (opcode === Op.SUBPIECE) return hasFittingSizes(opcode, output.size, [sizes[0]], Number(inputs[1].offset));
  if (opcode === Op.COPY) return sizes[0] === output.size;
  return opcode === Op.LOAD || output === null || hasFittingSizes(opcode, output.size, sizes, 0);
}

/** Seeded states that favour edge values, and equal neighbours. */
function makeStates(isBigEndian, stateSize) {
  let seed = 1;
  const random = (limit) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * limit);
  };
  const pick = (list) => list[random(list.length)];
  const view = new DataView(new ArrayBuffer(TRIALS * stateSize));
  const little = !isBigEndian;
  for (let at = 0; at < view.byteLength; at += 8) {
    const kind = random(8);
    if (kind === 0 && at >= 16) view.setBigUint64(at, view.getBigUint64(at - pick([8, 16])));
    else if (kind < 3) view.setFloat64(at, pick(FLOATS), little);
    else {
      for (const half of [at, at + 4]) {
        if (kind < 4) view.setFloat32(half, pick(FLOATS), little);
        else view.setUint32(half, kind < 6 ? Number(pick(INTEGERS)) : random(2 ** 32), little);
      }
    }
  }
  return Buffer.from(view.buffer);
}

const driver = (count, { entryBit = 0, convention = "", stateSize = STATE_SIZE }) => `
#include <stdio.h>
#include <string.h>
extern char forms[];
static char states[${TRIALS}][${stateSize}], state[${stateSize}] __attribute__((aligned(64)));
int main(void) {
  unsigned addresses[] = {(unsigned long)forms, (unsigned long)state};
  if (fread(states, sizeof states, 1, stdin) != 1) return 1;
  fwrite(addresses, sizeof addresses, 1, stdout);
  fwrite(forms, ${FUNCTION_SIZE}, ${count}, stdout);
  for (int form = 0; form < ${count}; form++)
    for (int trial = 0; trial < ${TRIALS}; trial++) {
      memcpy(state, states[trial], sizeof state);
      ((void (${convention} *)(char *))(forms + form * ${FUNCTION_SIZE} + ${entryBit}))(state);
      fwrite(state, sizeof state, 1, stdout);
    }
}`;

function runUnderQemu(machine, forms, states) {
  const folder = mkdtempSync(join(tmpdir(), "flatline-"));
  try {
    const functions = forms.map((form) => `.balign ${FUNCTION_SIZE}\n${machine.enter}\n${form}\n${machine.leave}\n`);
    const start = `${machine.header}\n.text\n.balign ${FUNCTION_SIZE}\n.globl forms\nforms:\n`;
    writeFileSync(join(folder, "forms.s"), `${start}${functions.join("")}.balign ${FUNCTION_SIZE}\n`);
    writeFileSync(join(folder, "main.c"), driver(forms.length, machine));
    const options = ["-static", "-Wl,-z,noexecstack", ...(machine.options ?? [])];
    execFileSync(`${machine.triple}-gcc`, [...options, "main.c", "forms.s"], { cwd: folder });
    return execFileSync(machine.qemu, [...(machine.qemuOptions ?? []), join(folder, "a.out")], {
      input: states,
      maxBuffer: 1 << 28,
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** P-code does not say which NaN a float operation gives. */
function differsBeyondNans(ours, theirs, at, isBigEndian) {
  const order = isBigEndian ? "BE" : "LE";
  const bothNan = (reader, offset) => [ours, theirs].every((bytes) => Number.isNaN(bytes[reader + order](offset)));
  return !bothNan("readFloat", at & ~3) && !bothNan("readDouble", at & ~7);
}

/**
 * Each form runs in a function that takes a pointer to the state: `machine.enter` loads registers from it, and
 * `machine.leave` stores them and returns. A `share` of the states is enough for forms with many lanes.
 */
export function differences(machine, forms, { hasFloats = false, share = 1 } = {}) {
  if (forms.length === 0 || !(TRIALS * share > 0)) throw new Error("there is nothing to compare");
  const target = targetFor(machine.language);
  const { isBigEndian } = target.language;
  const { stateSize = STATE_SIZE } = machine;
  const states = makeStates(isBigEndian, stateSize);
  const output = runUnderQemu(machine, forms, states);
  const [codeAddress, stateAddress] = [0, 4].map((at) =>
    isBigEndian ? output.readUInt32BE(at) : output.readUInt32LE(at),
  );
  const results = 8 + forms.length * FUNCTION_SIZE;
  const code = codeMemory(BigInt(codeAddress), output.subarray(8, results));
  const lifted = new Map();

  function runOn(bytes, entry) {
    const start = BigInt(stateAddress);
    const region = { ...code.regions[0], address: start, bytes, size: bytes.length };
    const state = initialState(target, new Memory([region, ...code.regions]), entry);
    state.write(target.abi.stackPointer, STACK);
    state.write(target.language.register(machine.argument), start);
    runFunction(target, code, entry, state, { lifted });
    for (const [address, byte] of state.written(target.language.dataSpace)) {
      if (address >= start && address < start + BigInt(bytes.length)) bytes[Number(address - start)] = byte;
      else if (address > STACK || address < STACK - 64n) throw new Error("a store outside the state");
    }
  }

  return forms.flatMap((form, number) => {
    const entry = BigInt(codeAddress + number * FUNCTION_SIZE + (machine.entryBit ?? 0));
    for (let trial = 0; trial < TRIALS * share; trial++) {
      const ours = Buffer.from(states.subarray(trial * stateSize, (trial + 1) * stateSize));
      const theirs = output.subarray(results + (number * TRIALS + trial) * stateSize);
      try {
        runOn(ours, entry);
      } catch (error) {
        return [`${form}: ${error.message}`];
      }
      const at = ours.findIndex(
        (byte, at) => byte !== theirs[at] && (!hasFloats || differsBeyondNans(ours, theirs, at, isBigEndian)),
      );
      const around = (bytes) => bytes.toString("hex", at & ~7, (at & ~7) + 8);
      if (at >= 0) return [`${form}: at ${at & ~7}, ${around(ours)} should be ${around(theirs)}`];
    }
    return [];
  });
}
