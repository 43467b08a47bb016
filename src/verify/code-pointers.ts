// Tells which code pointers a real run could have too. An index that is made up may lie beyond its table, in another
// whose functions take other arguments. To run one of those would show a fault that is not there.
//
// Layer: verify. It may import program and the layers before that.

import { Op } from "../pcode/opcode.ts";
import type { TracedTerm } from "./terms.ts";

/** These scale an index, or add a table's address to it. */
const ADDRESS_OPCODES = new Set([Op.INT_ADD, Op.INT_MULT, Op.INT_LEFT, Op.INT_ZEXT, Op.INT_SEXT, Op.SUBPIECE]);
const BOUNDING_OPCODES = new Set([Op.INT_AND, Op.INT_REM]);

export function isGenuine(pointer: TracedTerm): boolean {
  const { opcode, inputs, inputMask } = withoutArithmetic(pointer);
  if (inputMask === 0) return true;
  if (opcode === Op.SELECT) return isGenuine(inputs[inputs[0].value === 0n ? 2 : 1]);
  // A mask may take the mode bit off.
  if (opcode === Op.INT_AND) return inputs.every(isGenuine);
  if (opcode !== Op.LOAD) return false;
  const index = withoutArithmetic(inputs[0]);
  // Any table has two entries.
  return index.value <= 1n || (BOUNDING_OPCODES.has(index.opcode) && index.inputs[1].inputMask === 0);
}

/** Code sets the mode bit of a label that it has kept in a variable, so the variable never has that bit itself. */
export function hasStrayModeBit(pointer: TracedTerm): boolean {
  const { opcode, inputs, value } = pointer;
  if (opcode === Op.INT_AND) return inputs.some(hasStrayModeBit);
  return opcode === Op.INT_OR && inputs.some((term) => term.opcode === Op.INPUT && term.value === value);
}

function withoutArithmetic(term: TracedTerm): TracedTerm {
  const variable = term.inputs.filter(({ inputMask }) => inputMask !== 0);
  return ADDRESS_OPCODES.has(term.opcode) && variable.length === 1 ? withoutArithmetic(variable[0]) : term;
}
