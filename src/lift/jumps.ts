import { Block, type Call, cutAfter, dropPredecessor, Exit, link } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { liveValues } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { reorderBlocks } from "../simplify/simplify.ts";
import type { FunctionState } from "../state/environment.ts";
import type { Flow, FlowFacts, FlowRequest } from "./flow.ts";
import { type JumpTable, looksLikeTable, recoverJumpTable, type TableLimits } from "./jump-tables.ts";
import { codePointer, targetOf } from "./linkage.ts";

export interface JumpSite {
  readonly block: Block;
  readonly address: bigint;
  /** Null once the jump has known targets. */
  readonly call: Call | null;
  readonly isDirect: boolean;
  /** The function's frame is gone, as before a tail call. */
  readonly isFrameReleased: boolean;
}

/** With no size known, a function's cases lie no further from its start. */
const MAX_CASE_DISTANCE = 0x8000n;

/** The jumps that are, or may turn out to be, tail calls or switches. Call it while calls know their stack pointer. */
export function findJumpSites({ fn, builder, environment }: FunctionState, flow: Flow): JumpSite[] {
  const sites: JumpSite[] = [];
  for (const { block, runs, instruction, tailCallee } of flow.blocks) {
    const last = runs.at(-1);
    const isIndirect =
      block.exit !== Exit.Jump &&
      last?.instruction.ops[last.to - 1]?.opcode === Op.BRANCHIND &&
      last.instruction.callee === null;
    if (block.index < 0 || (tailCallee === null && !isIndirect)) continue;
    const op =
      block.exit === Exit.Switch ? undefined : block.ops.findLast((value) => fn.graph.opcode(value) === Op.CALL);
    const call = op === undefined ? null : fn.calls[fn.graph.extra(op)];
    const offset = call === null ? undefined : builder.frameOffset(call.stackPointer);
    const isRestored =
      call !== null && offset === undefined && fn.graph.opcode(fn.graph.left(call.stackPointer)) === Op.LOAD;
    const isFrameReleased = offset === -environment.locations.convention.stackShift || isRestored;
    sites.push({
      block,
      address: (last?.instruction ?? instruction).address,
      isDirect: tailCallee !== null,
      call,
      isFrameReleased,
    });
  }
  return sites;
}

/** Notes the indirect jumps to the address that the caller gave. True if there is any. */
export function findReturns(
  { fn, builder, environment }: FunctionState,
  sites: readonly JumpSite[],
  facts: FlowFacts,
): boolean {
  const { graph } = fn;
  const { abi, convention } = environment.locations;
  const known = facts.returns.size;
  for (const { call, address, isDirect } of sites) {
    const popped = call === null || isDirect ? undefined : builder.frameOffset(call.stackPointer);
    if (call === null || popped === undefined || popped < 0) continue;
    let [target] = graph.list(call.value);
    if (graph.opcode(target) === Op.INT_AND && graph.isConstant(graph.right(target))) target = graph.left(target);
    const input = graph.opcode(target) === Op.INPUT ? fn.inputs[graph.extra(target)] : undefined;
    const isReturnAddress =
      abi.returnAddress?.kind === "register"
        ? input?.kind === "register" && input.register === abi.returnAddress.register
        : graph.opcode(target) === Op.LOAD && builder.frameOffset(graph.left(target)) === -convention.stackShift;
    if (isReturnAddress) facts.returns.set(address, popped);
  }
  return facts.returns.size > known;
}

/** Notes direct jumps that leave with the frame in use: they lead to more of this function. True if any is new. */
export function followFragments(
  state: FunctionState,
  sites: readonly JumpSite[],
  request: FlowRequest,
  facts: FlowFacts,
): boolean {
  const { fn, environment } = state;
  const known = facts.followed.size;
  let hasCut = false;
  for (const { block, call, isDirect, isFrameReleased } of sites) {
    const callee =
      call === null || !isDirect || isFrameReleased ? null : state.sites[fn.graph.extra(call.value)].callee;
    if (callee === null || typeof callee.target !== "bigint") continue;
    const { address } = environment.target.codeAt(callee.target);
    const last = fn.instructionAddresses.reduce(
      (most, own) => (own > most && own < address ? own : most),
      request.entry,
    );
    const isNext =
      !environment.isBare &&
      address > request.entry &&
      (request.sizeHint === null ? address - last < 32n : address - request.entry - BigInt(request.sizeHint) < 32n);
    // A compiler lets a path that it knows is never taken run off the function's end.
    if (isNext) {
      cutAfter(fn.graph, block, 0);
      block.ops.push(fn.graph.createWithList(Op.TRAP, 0, []));
      hasCut = true;
    } else if (!environment.isBare || !callee.isNoreturn) {
      facts.followed.add(address);
    }
  }
  if (hasCut) reorderBlocks(fn);
  return facts.followed.size > known;
}

/** Notes the indirect calls that turn out to have one target. True if any is new. */
export function resolveCallees(
  { fn, sites, environment }: FunctionState,
  jumps: readonly JumpSite[],
  facts: FlowFacts,
): boolean {
  const known = facts.callees.size;
  for (const { ops } of fn.blocks) {
    for (const op of ops) {
      if (fn.graph.opcode(op) !== Op.CALL || sites[fn.graph.extra(op)].callee !== null) continue;
      const call = fn.calls[fn.graph.extra(op)];
      const target = targetOf(fn, fn.graph.list(op)[0]);
      const isCode = typeof target === "bigint" && environment.memory.regionAt(target)?.isExecutable === true;
      const isInside =
        call.isTail &&
        isCode &&
        !environment.isFunctionStart(environment.target.codeAt(target).address) &&
        !jumps.some((jump) => jump.call === call && jump.isFrameReleased && environment.isBare);
      if (typeof target === "string" || (isCode && !isInside)) facts.callees.set(call.address, target);
    }
  }
  return facts.callees.size > known;
}

/** Which addresses can be a case or a label of this function. */
class Surroundings implements TableLimits {
  readonly #state: FunctionState;
  readonly #flow: Flow;
  readonly #pointer: bigint;
  readonly #context: FlowRequest["context"];
  readonly #from: bigint;
  readonly #to: bigint;
  #named: Set<bigint> | undefined;
  #interiors: Set<bigint> | undefined;
  #starts: Set<bigint> | undefined;

  constructor(state: FunctionState, flow: Flow, { entry, context, sizeHint }: FlowRequest) {
    this.#state = state;
    this.#flow = flow;
    this.#from = entry;
    this.#context = context;
    this.#pointer = codePointer(state.environment.target, entry, context);
    this.#to = entry + (sizeHint === null ? MAX_CASE_DISTANCE : BigInt(sizeHint));
    if (sizeHint === null) this.#to = state.environment.nextFunctionStart(entry, this.#to);
  }

  isCase(address: bigint): boolean {
    const { environment } = this.#state;
    this.#interiors ??= new Set(
      this.#flow.instructions.flatMap((instruction) =>
        Array.from({ length: (instruction.decoded?.length ?? 1) - 1 }, (_, at) => instruction.address + BigInt(at + 1)),
      ),
    );
    const isInRange = (address > this.#from && address <= this.#to) || environment.isInFragment(address);
    return isInRange && address % BigInt(environment.target.language.alignment) === 0n && !this.#interiors.has(address);
  }

  isNamed(address: bigint): boolean {
    this.#starts ??= new Set(this.#flow.instructions.map((instruction) => instruction.address));
    return this.#namedAddresses().has(address) || this.#starts.has(address);
  }

  mnemonicAt(address: bigint): string | undefined {
    return this.#state.environment.lift(address, this.#context)?.instruction.mnemonic;
  }

  /** The targets of a computed `goto`: the label's own address tells them apart. */
  labels(target: Value): JumpTable | undefined {
    const { environment } = this.#state;
    if (environment.isBare) return undefined;
    const targets = new Map<bigint, bigint>();
    for (const pointer of [...environment.labelsIn(this.#from + 1n, this.#to), ...this.#namedAddresses()].sort((a, b) =>
      Number(a - b),
    )) {
      const { address } = environment.target.codeAt(pointer);
      // A pointer in another mode than the function's own is to a literal pool or a table.
      const isInMode = (pointer === address) === (this.#pointer === this.#from);
      if (address < this.#to && isInMode && this.isCase(address)) targets.set(pointer, address);
    }
    return targets.size > 0 ? { index: target, targets } : undefined;
  }

  #namedAddresses(): Set<bigint> {
    const { fn } = this.#state;
    this.#named ??= new Set(
      liveValues(fn)
        .filter((value) => fn.graph.opcode(value) === Op.ADDRESS)
        .map((value) => fn.graph.number(value)),
    );
    return this.#named;
  }
}

/** Resolves the indirect jumps. True if they reach code that this round has not seen, and `mayGrow` allows another. */
export function resolveJumps(
  state: FunctionState,
  sites: readonly JumpSite[],
  flow: Flow,
  request: FlowRequest,
  facts: FlowFacts,
  mayGrow: boolean,
): boolean {
  const { fn, environment } = state;
  const { graph } = fn;
  const open = sites.filter(({ block, isDirect }) => !isDirect && block.index >= 0);
  if (open.length === 0) return false;
  const surroundings = new Surroundings(state, flow, request);
  const jumpedTo = ({ block, call }: JumpSite): Value => (call === null ? block.condition : graph.list(call.value)[0]);
  const tables = open.map((site): JumpTable | undefined => {
    const target = jumpedTo(site);
    const fixed = targetOf(fn, target);
    if (typeof fixed === "bigint" && environment.memory.regionAt(fixed)?.isExecutable) {
      return {
        index: state.builder.constant(4, 0n),
        targets: new Map([[0n, environment.target.codeAt(fixed).address]]),
      };
    }
    const table = recoverJumpTable(state, site.block, target, surroundings);
    if (table === undefined)
      return site.isFrameReleased && graph.opcode(target) === Op.INPUT ? undefined : surroundings.labels(target);
    const isOfFunctions =
      site.isFrameReleased &&
      graph.opcode(target) === Op.LOAD &&
      [...table.targets.values()].every((address) => environment.isFunctionStart(address));
    return isOfFunctions ? undefined : table;
  });
  let hasGrown = false;
  open.forEach(({ address }, at) => {
    const known = facts.jumpTargets.get(address) ?? new Set<bigint>();
    const fresh = [...(tables[at]?.targets.values() ?? [])].filter((target) => !known.has(target));
    if (fresh.length === 0) return;
    hasGrown = true;
    if (mayGrow) facts.jumpTargets.set(address, new Set([...known, ...fresh]));
    tables[at] = undefined;
  });
  if (hasGrown && mayGrow) return true;

  open.forEach((site, at) => {
    const table = tables[at];
    if (table !== undefined) makeSwitch(state, site.block, table);
    else if (site.call === null || !site.isFrameReleased || looksLikeTable(state, jumpedTo(site))) stopAt(state, site);
  });
  mergeSwitches(
    state,
    open.map(({ block }) => block).filter(({ exit }) => exit === Exit.Switch),
  );
  reorderBlocks(fn);
  return false;
}

function makeSwitch({ fn }: FunctionState, block: Block, { index, targets }: JumpTable): void {
  const cases = new Map(block.successors.map(({ address }): [bigint, bigint[]] => [address, []]));
  for (const [value, target] of targets) cases.get(target)?.push(value);
  const isReached = (next: Block): boolean => cases.get(next.address)?.length !== 0;
  for (const next of block.successors) if (!isReached(next)) dropPredecessor(fn.graph, next, block);
  block.successors = block.successors.filter(isReached);
  const isChoice = block.successors.length > 1;
  block.cases = isChoice ? block.successors.map(({ address }) => cases.get(address) ?? []) : [];
  block.condition = isChoice ? index : NONE;
  block.exit = isChoice ? Exit.Switch : Exit.Jump;
}

/** An interpreter repeats its dispatch after each operation. One `switch` stands for them all. */
function mergeSwitches({ fn }: FunctionState, switches: readonly Block[]): void {
  const { graph } = fn;
  const groups = new Map<string, Block[]>();
  for (const block of switches.length > 1 ? switches : []) {
    const key = `${graph.size(block.condition)} ${block.successors.map(({ address }, at) => `${address}:${block.cases[at]}`)}`;
    groups.set(key, [...(groups.get(key) ?? []), block]);
  }
  for (const group of groups.values()) {
    if (group.length < 2) continue;
    const [first] = group;
    const dispatch = new Block(first.address);
    const merged = new Map<string, Value>();
    const merge = (inputs: Value[]): Value => {
      const phi = merged.get(inputs.join()) ?? graph.createWithList(Op.MULTIEQUAL, graph.size(inputs[0]), inputs);
      merged.set(inputs.join(), phi);
      return phi;
    };
    dispatch.exit = Exit.Switch;
    dispatch.cases = first.cases;
    dispatch.condition = merge(group.map(({ condition }) => condition));
    for (const next of first.successors) {
      const edges = group.map((block) => next.predecessors.indexOf(block));
      const incoming = next.phis.map((phi) => merge(edges.map((edge) => graph.list(phi)[edge])));
      for (const block of group) dropPredecessor(graph, next, block);
      link(dispatch, next);
      for (const [at, phi] of next.phis.entries()) graph.list(phi).push(incoming[at]);
    }
    dispatch.phis = [...merged.values()];
    for (const block of group) {
      block.successors = [];
      block.cases = [];
      block.exit = Exit.Jump;
      block.condition = NONE;
      link(block, dispatch);
    }
    fn.blocks.push(dispatch);
  }
}

function stopAt({ fn }: FunctionState, { block, call, address }: JumpSite): void {
  const trap = fn.graph.createWithList(Op.TRAP, 0, []);
  fn.missingCode.set(trap, { code: "unresolved_jump", reason: "a jump whose targets are unknown", address });
  cutAfter(fn.graph, block, call === null ? block.ops.length : block.ops.indexOf(call.value));
  block.ops.push(trap);
}
