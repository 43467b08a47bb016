/** Every way in which a result's enriched output contradicts itself. */
export function faultsOf({ enriched: { pcode, blocks, instructions, tokens }, functionCode, functionInfo }) {
  const faults = [];
  const check = (holds, what) => holds || faults.push(`${functionInfo.name}: ${what}`);
  const addresses = new Set(instructions.map(({ address }) => address));
  check(tokens.map(({ text }) => text).join("") === functionCode, "the tokens are not the code");
  check(pcode.pcodeOps.length > 0 && blocks.length > 0, "there is no p-code");
  for (const op of pcode.pcodeOps) {
    const block = blocks[op.blockId];
    const name = `op ${op.id} (${op.opcode})`;
    check(block.opIds[op.sequenceOrder] === op.id, `${name} is not in its block`);
    check(addresses.has(op.instructionAddress) || !functionInfo.isComplete, `${name} is at no instruction`);
    if (op.outputVarnodeId !== null)
      check(pcode.getVarnode(op.outputVarnodeId).definingOpId === op.id, `${name} does not define its output`);
    if (op.opcode === "MULTIEQUAL")
      check(op.inputVarnodeIds.length === block.predecessorIds.length, `${name} has no input for each predecessor`);
    for (const input of op.inputVarnodeIds.map(pcode.getVarnode)) {
      const { isConstant, isInput, isFree } = input.flags;
      check(input.useOpIds.includes(op.id), `${name} is no use of its input`);
      check((input.definingOpId === null) === (isConstant || isInput || isFree), `${name} reads what nothing defines`);
      check(op.opcode === "MULTIEQUAL" || (input.definingOpId ?? -1) < op.id, `${name} reads a later value`);
      if (input.space === "fspec") {
        const site = functionInfo.callSites[input.callSiteIndex];
        check(site.instructionAddress === op.instructionAddress, `${name} is not at its call site`);
      }
    }
  }
  for (const { id, opIds, successorIds } of blocks) {
    check(opIds.length > 0, `block ${id} is empty`);
    for (const next of successorIds) check(blocks[next].predecessorIds.includes(id), `block ${id} has a one-way edge`);
  }
  return faults;
}
