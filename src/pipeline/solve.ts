// The stage `solve`, for the whole program: solves the type constraints of all its functions, and names and lays out
// what they refer to. Each thread gets the same plain data and does this for itself, with the same result.
//
// Layer: pipeline. It may import verify and the layers before that.

import { FileNaming } from "../program/emit/file-naming.ts";
import { ProgramNaming } from "../program/emit/naming.ts";
import type { Prototypes } from "../program/emit/prototypes.ts";
import type { View } from "../program/view.ts";
import { type Known, TypeSolver } from "../types/solver.ts";
import { Types } from "../types/spell.ts";
import type { TypeReport } from "./prepare.ts";

export interface Solution {
  readonly view: View;
  readonly types: Types;
  /** A `FileNaming` if the functions share one translation unit. */
  readonly naming: ProgramNaming;
  /** By code pointer: where each function's type variables start. */
  readonly bases: ReadonlyMap<bigint, number>;
}

export function solve(
  view: View,
  prototypes: Prototypes,
  reports: readonly TypeReport[],
  isWholeFile: boolean,
): Solution {
  const { program } = view;
  const { model } = program.target.abi;
  const known: Known = {
    model,
    declaredType: (target, index) =>
      index < 0 ? prototypes.of(target)?.returnType : prototypes.of(target)?.parameters[index]?.type,
    objectType: (key) => program.declared.object(key).type,
  };
  const solver = new TypeSolver(
    reports.map(({ typeConstraints }) => typeConstraints),
    known,
  );
  const types = new Types(solver, model);
  const mentions = reports.map((report) => report.mentions);
  const naming = isWholeFile
    ? new FileNaming(view, prototypes, types, mentions)
    : new ProgramNaming(
        view,
        prototypes,
        types,
        mentions.flatMap(({ references }) => references),
      );
  return { view, types, naming, bases: new Map(mentions.map(({ pointer }, at) => [pointer, solver.bases[at]])) };
}
