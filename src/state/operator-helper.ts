// A compiler's helper that stands for an operator, laid over the registers of one target.
//
// Layer: state. It may import simplify and the layers before that.
import { helperOperators, type Operator } from "../abi/library/operators.ts";
import { type CType, functionType, VOID } from "../abi/types.ts";
import { isInRegister, type Locations } from "./locations.ts";
import { locationsIn, type Prototype, placePrototype } from "./prototype.ts";

export interface OperatorHelper {
  readonly operator: Operator;
  readonly prototype: Prototype;
}

/** Those that take and give all in registers. The helpers of 8- and 16-bit processors have conventions of their own. */
export function operatorHelpers(locations: Locations): OperatorHelper[] {
  const { model } = locations.abi;
  if (model.intSize !== 4 || locations.integers.length === 0) return [];
  // On ARM they pass floats in integer registers, even where other functions do not.
  const convention = model.conventionNames?.get("aapcs");
  const place = (result: CType, parameters: readonly CType[]): Prototype | undefined =>
    placePrototype({ ...functionType(result, parameters), convention }, [], locations);
  return helperOperators(locations.integers[0].size).flatMap((operator) => {
    const plain = place(operator.results[0], operator.parameters);
    const results = operator.results.length === 1 ? plain?.results : place(VOID, operator.results)?.parameters;
    if (plain === undefined || results === undefined) return [];
    const fits = locationsIn([...plain.parameters, ...results]).every(isInRegister);
    return fits ? [{ operator, prototype: { ...plain, results } }] : [];
  });
}
