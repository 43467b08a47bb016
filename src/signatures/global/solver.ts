// What the steps of `decide.ts` share.
//
// Layer: signatures. It may import frame and the layers before that.

import type { Locations } from "../../state/locations.ts";
import type { CallGraph } from "./call-graph.ts";
import type { Demands } from "./demands.ts";
import type { Guesses } from "./guesses.ts";

export interface Solver {
  readonly callGraph: CallGraph;
  readonly locations: Locations;
  readonly guesses: Guesses;
  readonly demands: Demands;
}
