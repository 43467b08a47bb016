// Runs whole functions on the p-code interpreter.

import { execute, MachineState } from "../../src/pcode/machine.ts";
import { Op } from "../../src/pcode/opcode.ts";
import { Emitter } from "../../src/processors/emitter.ts";
import { helperNamed } from "../../src/processors/helpers/helper.ts";
import { rewriteOps, userOpName } from "../../src/processors/idioms.ts";
import { emitSnippet } from "../../src/processors/snippet/compile.ts";

const MAX_STEPS = 200_000;
export const RETURN_ADDRESS = 0x10n;

const updating = (value) => `old = *:SIZE a; *:SIZE a = ${value}; result = old;`;
const repeating = (body) =>
  `n = c; step = a - a; <next> if (n == 0) goto <done>; ${body}; step = step + SIZE; n = n - 1; goto <next>; <done>`;
const dividing = (operator) => `result = a ${operator} (b + zext(b == 0));`;

/** What the interpreter may leave undecided. A quotient by zero is worked out, and then not chosen. */
const SPELLED_OUT = new Map([
  [Op.ATOMIC_EXCHANGE, updating("b")],
  [Op.ATOMIC_ADD, updating("old + b")],
  [Op.ATOMIC_AND, updating("old & b")],
  [Op.ATOMIC_OR, updating("old | b")],
  [Op.ATOMIC_XOR, updating("old ^ b")],
  [Op.ATOMIC_COMPARE_EXCHANGE, updating("old + (c - old) * zext(old == b)")],
  [Op.BLOCK_COPY, repeating("*:SIZE (a + step) = *:SIZE (b + step)")],
  [Op.BLOCK_FILL, repeating("*:SIZE (a + step) = b")],
  [Op.INT_DIV, dividing("/")],
  [Op.INT_SDIV, dividing("s/")],
  [Op.INT_REM, dividing("%")],
  [Op.INT_SREM, dividing("s%")],
]);

function spelledOut(language, ops) {
  const e = new Emitter(language, ops);
  return rewriteOps(e, ops, (op) => {
    const { opcode, output, inputs } = op;
    if (opcode === Op.CALLOTHER && helperNamed(language, userOpName(e, op)) === undefined)
      throw new Error(`opaque ${userOpName(e, op)}`);
    if (!SPELLED_OUT.has(opcode)) return false;
    const size = output?.size ?? inputs[3]?.offset ?? inputs[1].size;
    const [a, b, c] = inputs;
    emitSnippet(e, SPELLED_OUT.get(opcode).replaceAll("SIZE", size), Object.entries({ a, b, c, result: output }));
    return true;
  });
}

/** It works out the helpers that give a value, and passes over those that only act on the machine. */
class StateWithHelpers extends MachineState {
  constructor(language, initial) {
    super(initial);
    this.language = language;
  }

  compute(op, values) {
    if (op.opcode !== Op.CALLOTHER) return super.compute(op, values);
    const { evaluate } = helperNamed(this.language, this.language.userOps[Number(values[0])]);
    return op.output && evaluate?.(...values.slice(1));
  }
}

/** The code can be read in every space; other memory, and the registers, start as bytes of 1, which a flag may hold too. */
export function initialState({ language, entryValues }, code, entry) {
  const state = new StateWithHelpers(language, (space, address) => {
    const byte = space.kind === language.codeSpace.kind ? code.readInteger(address, 1, false) : undefined;
    return Number(byte ?? 1);
  });
  for (const { register, value } of entryValues(entry)) state.write(register, value);
  return state;
}

/** `lifted` keeps instructions by their address, from run to run. `kept` are registers that calls must not change. */
export function runFunction(target, code, entry, state, { lifted = new Map(), kept = [] } = {}) {
  const { language } = target;
  const callers = [{ address: RETURN_ADDRESS, values: [] }];
  let place = target.codeAt(entry);
  for (let steps = 0; callers.length > 0; steps++) {
    const { address, context } = place;
    if (steps > MAX_STEPS) throw new Error("no return");
    if (!lifted.has(address)) {
      const { instruction, ops } = target.lift(code, address, context) ?? {};
      if (!ops) throw new Error(`no p-code at 0x${address.toString(16)}`);
      lifted.set(address, { instruction, ops: spelledOut(language, ops) });
    }
    const { instruction, ops } = lifted.get(address);
    const { kind, target: to } = execute(ops, state, language.spaces);
    const next = { address: address + BigInt(instruction.span), context: instruction.nextContext };
    if (kind === "next" || (kind === "jump" && to === next.address)) {
      place = next;
    } else if (kind === "return" || (kind === "jump" && to === callers.at(-1).address)) {
      place = callers.pop();
      for (const [index, value] of place.values.entries()) state.write(kept[index], value);
    } else if (kind === "jump" || kind === "call") {
      if (kind === "call") callers.push({ ...next, values: kept.map((register) => state.read(register)) });
      place = target.codeAt(to, instruction.contextAt(to));
    } else {
      throw new Error(`${kind} at ${instruction.mnemonic} ${instruction.operands}`);
    }
  }
}
