// C cannot return every set of registers.
import { type Port, type Ports, registerPort } from "../../state/locations.ts";
import { roundUpToPowerOfTwo } from "../../state/scalars.ts";
import { type PortUse, resultShape } from "../signature.ts";
import { Need, type ResultRead } from "./demands.ts";

/** These results, with those before them in their class, which a C type cannot skip. */
export function expressibleResults(uses: readonly PortUse[], ports: Ports): PortUse[] | undefined {
  const { integerResults, floatResults } = ports.convention;
  const used = new Set(uses.map(({ port }) => port));
  const upToLast = (registers: typeof integerResults): Port[] => {
    const all = registers.map(registerPort);
    return all.slice(0, all.findLastIndex((port) => used.has(port)) + 1);
  };
  const all = [...new Set([...upToLast(integerResults), ...upToLast(floatResults), ...uses.map(({ port }) => port)])];
  const filled = all.map((port) => uses.find((use) => use.port === port) ?? { port, size: ports.sizeOf(port) });
  return resultShape(filled, ports, true) === undefined ? undefined : filled;
}

/** What calls of an unknown function read. Scratch registers that C cannot return are read only by accident. */
export function unknownResults(read: readonly ResultRead[], ports: Ports): PortUse[] {
  const { integerResults, floatResults, longDoubleResult } = ports.convention;
  const possible = [...integerResults, ...floatResults, ...(longDoubleResult === null ? [] : [longDoubleResult])].map(
    registerPort,
  );
  const uses = ports.results.map(registerPort).flatMap((port): PortUse[] => {
    const size = read.reduce((most, use) => (use.port === port ? Math.max(most, use.size) : most), 0);
    if (size === 0 || (!possible.includes(port) && ports.abi.model.longDouble.valueSize !== 16)) return [];
    const least = ports.isFloat(port) && ports.widensFloats ? Infinity : ports.abi.model.intSize;
    return [{ port, size: Math.min(Math.max(roundUpToPowerOfTwo(size), least), ports.sizeOf(port)) }];
  });
  const firsts = uses.filter(({ port }) => (ports.bitOf(port) & ports.firstResultMask) !== 0);
  const readWith = (least: Need): PortUse[] | undefined => {
    const sure = firsts.filter(({ port }) => read.some((use) => use.port === port && use.need >= least));
    return sure.length > 0 ? expressibleResults(sure, ports) : undefined;
  };
  return (
    expressibleResults(uses, ports) ??
    expressibleResults(
      uses.filter(({ port }) => possible.includes(port)),
      ports,
    ) ??
    expressibleResults(firsts, ports) ??
    readWith(Need.Merged) ??
    readWith(Need.Certain) ??
    uses
  );
}
