import { evaluate } from "../../src/pcode/evaluate.ts";
import { Op } from "../../src/pcode/opcode.ts";
import { SpaceKind } from "../../src/pcode/raw.ts";

const MAX_STEPS = 1000;
const STACK_TOP = 0x7fff0000n;
const ATOMIC_UPDATES = new Map([
  [Op.ATOMIC_EXCHANGE, (_, value) => value],
  [Op.ATOMIC_ADD, (old, value) => old + value],
  [Op.ATOMIC_AND, (old, value) => old & value],
  [Op.ATOMIC_OR, (old, value) => old | value],
  [Op.ATOMIC_XOR, (old, value) => old ^ value],
  [Op.ATOMIC_COMPARE_EXCHANGE, (old, expected, desired) => (old === expected ? desired : old)],
]);

/** Registers and temporaries are reused between runs, so an unset one holds leftovers. */
const stack = Buffer.alloc(512);
const files = new Map();

/** Runs a leaf function whose one argument points at `data`, the only memory that it may touch. */
export function runFunction(target, code, entry, argument, dataAddress, data) {
  const { language } = target;

  function locate({ space, offset, size }) {
    if (space.kind === SpaceKind.Memory) {
      if (offset <= STACK_TOP && offset > STACK_TOP - 256n) return [stack, Number(offset - STACK_TOP) + 256];
      const at = Number(offset) - dataAddress;
      if (at < 0 || at + size > data.length) throw new Error(`access outside the state, in ${space.name}`);
      return [data, at];
    }
    if (!files.has(space)) files.set(space, Buffer.alloc(1 << 23));
    return [files.get(space), Number(offset)];
  }

  function read(varnode) {
    if (varnode.space.kind === SpaceKind.Constant) return varnode.offset;
    const { size, space, offset } = varnode;
    if (space === language.codeSpace && code.regionAt(offset)) return code.readInteger(offset, size, space.isBigEndian);
    const [bytes, at] = locate(varnode);
    if (size === 8) return space.isBigEndian ? bytes.readBigUInt64BE(at) : bytes.readBigUInt64LE(at);
    if (size <= 4) return BigInt(space.isBigEndian ? bytes.readUIntBE(at, size) : bytes.readUIntLE(at, size));
    const digits = Buffer.from(bytes.subarray(at, at + size));
    return BigInt(`0x${(space.isBigEndian ? digits : digits.reverse()).toString("hex")}`);
  }

  function write(varnode, value) {
    const [bytes, at] = locate(varnode);
    const { size, space } = varnode;
    for (let step = 0, rest = value; step < size; step++, rest >>= 8n) {
      bytes[at + (space.isBigEndian ? size - 1 - step : step)] = Number(rest & 0xffn);
    }
  }

  const pointee = (pointer, size) => ({ space: language.dataSpace, offset: read(pointer), size });

  function execute({ opcode, output, inputs }) {
    if (opcode === Op.FENCE) return;
    if (opcode === Op.STORE) return write(pointee(inputs[1], inputs[2].size), read(inputs[2]));
    if (opcode === Op.LOAD) return write(output, read(pointee(inputs[1], output.size)));
    if (opcode === Op.CALLOTHER) throw new Error(`opaque ${language.userOps[Number(inputs[0].offset)]}`);
    if (ATOMIC_UPDATES.has(opcode)) {
      const place = pointee(inputs[0], output.size);
      const old = read(place);
      write(place, ATOMIC_UPDATES.get(opcode)(old, ...inputs.slice(1).map(read)));
      return write(output, old);
    }
    if (opcode === Op.BLOCK_COPY || opcode === Op.BLOCK_FILL) {
      const size = opcode === Op.BLOCK_COPY ? Number(inputs[3].offset) : inputs[1].size;
      const element = (pointer, index) => ({ ...pointee(pointer, size), offset: read(pointer) + index * BigInt(size) });
      for (let index = 0n; index < read(inputs[2]); index++)
        write(element(inputs[0], index), read(opcode === Op.BLOCK_COPY ? element(inputs[1], index) : inputs[1]));
      return;
    }
    if (output === null) throw new Error(Op[opcode]);
    const sizes = inputs.map(({ size }) => size);
    return write(output, evaluate(opcode, output.size, inputs.map(read), sizes) ?? 0n);
  }

  /** Gives the place of the next instruction, or null after a return. */
  function step({ address, context }) {
    const { instruction, ops } = target.lift(code, address, context) ?? {};
    if (!ops) throw new Error("no p-code");
    for (let at = 0; at < ops.length; at++) {
      const { opcode, inputs } = ops[at];
      if (opcode === Op.RETURN) return null;
      if (opcode === Op.BRANCHIND) return target.codeAt(read(inputs[0]), instruction.nextContext);
      if (opcode !== Op.BRANCH && opcode !== Op.CBRANCH) execute(ops[at]);
      else if (opcode === Op.BRANCH || read(inputs[1]) !== 0n) {
        const { space, offset } = inputs[0];
        if (space.kind === SpaceKind.Constant) at += Number(BigInt.asIntN(32, offset)) - 1;
        else if (offset === address + BigInt(instruction.span)) break;
        else return { address: offset, context: instruction.contextAt(offset) };
      }
    }
    return { address: address + BigInt(instruction.span), context: instruction.nextContext };
  }

  let place = target.codeAt(entry);
  for (const { register, value } of target.entryValues(place.address)) write(register, value);
  write(target.abi.stackPointer, STACK_TOP);
  write(language.register(argument), BigInt(dataAddress));
  for (let steps = 0; place !== null; steps++) {
    if (steps > MAX_STEPS) throw new Error("no return");
    place = step(place);
  }
}
