// Answers a call of a helper that stands for an operator. The C has the operator, so the call is no step of the trace.
//
// Layer: verify. It may import program and the layers before that.
import type { Algebra } from "../abi/library/operators.ts";
import type { OperatorHelper } from "../state/operator-helper.ts";
import { unset } from "./machine-memory.ts";
import type { Passing } from "./passing.ts";
import { constant, derive, type TracedTerm } from "./terms.ts";
import { Cut } from "./trace.ts";

const TERMS: Algebra<TracedTerm> = {
  constant: (size, number) => constant(BigInt.asUintN(size * 8, number), size),
  make(opcode, size, ...operands) {
    const term = derive(opcode, size, operands);
    if (term === undefined) throw new Cut("the machine code divides by zero");
    return term;
  },
};

export function computeOperator({ operator, prototype }: OperatorHelper, passing: Passing): void {
  const operands = prototype.parameters.map((parameter) => passing.gather(parameter));
  for (const [at, value] of operator.apply(TERMS, operands).entries())
    passing.scatter(prototype.results[at], value, unset);
}
