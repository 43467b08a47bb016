// Makes a C prototype for a signature.
//
// If we write all of a function's callers, any parameter list will do, since the C compiler moves both sides alike.
// Otherwise the calling convention must put each parameter just where the machine code has it.
//
// Layer: signatures. It may import frame and the layers before that.

import type { Convention } from "../../abi/convention.ts";
import { VOID } from "../../abi/types.ts";
import { isInRegister, isOnStack, type Locations, registerLocation } from "../../state/locations.ts";
import type { Prototype } from "../../state/prototype.ts";
import { carryAll } from "../carry.ts";
import { bufferShape, resultShape } from "../result-types.ts";
import type { Signature } from "../signature.ts";
import { layOut } from "./parameter-list.ts";

export function prototypeFor(signature: Signature, locations: Locations): Prototype {
  const { isExternallyCallable, resultBuffer, isVariadic } = signature;
  const convention = isExternallyCallable ? chooseConvention(signature, locations) : locations.convention;
  const shape =
    resultBuffer === null
      ? resultShape(signature.results, locations, isExternallyCallable)
      : bufferShape(resultBuffer.size, locations);
  const { results, returnType } = shape ?? { results: [], returnType: VOID };
  const uses = signature.parameters.filter(({ location }) => location !== resultBuffer?.location);
  // Between functions that we both write, a hidden pointer that the C compiler adds moves both sides alike.
  const placedResult = isExternallyCallable || resultBuffer !== null ? returnType : VOID;
  const parameters =
    isExternallyCallable || isVariadic
      ? layOut(uses, placedResult, convention, locations, isVariadic)
      : carryAll(uses, locations);
  return {
    parameters,
    namedCount: isVariadic ? parameters.length : null,
    results,
    returnType,
    hiddenPointer: resultBuffer?.location ?? null,
    convention: convention === locations.convention ? undefined : convention.name,
    certain: signature.certain,
    neverReturns: signature.neverReturns,
    isDeclared: false,
  };
}

/** The default convention, unless another takes more of the registers that are used, or pops as the function does. */
function chooseConvention(
  { parameters, stackPop, resultBuffer, isVariadic }: Signature,
  locations: Locations,
): Convention {
  if (isVariadic || resultBuffer !== null) return locations.convention;
  const misfit = ({ integerArguments, floatArguments, calleePops }: Convention): number => {
    const taken = [...integerArguments, ...floatArguments].map(registerLocation);
    const stray = parameters.filter(({ location }) => isInRegister(location) && !taken.includes(location)).length;
    const hasSlots = stackPop > 0 || parameters.some(({ location }) => isOnStack(location));
    const pops = stackPop > 0;
    return hasSlots && calleePops !== pops ? stray + 1 : stray;
  };
  let best = locations.convention;
  if (misfit(best) === 0) return best;
  for (const convention of locations.abi.conventions.values()) {
    const isAlike = convention.stackArgumentsOffset === best.stackArgumentsOffset;
    if (convention.attribute !== null && isAlike && misfit(convention) < misfit(best)) best = convention;
  }
  return best;
}
