// A program: a loaded file, with all that can be known of it before any function is analysed. Each part answers one
// kind of question, and no answer depends on what was asked before.
//
// Layer: program. It may import c/print and the layers before that.

import { Addresses } from "./addresses.ts";
import { Callees } from "./callees.ts";
import { CodeReader } from "./code.ts";
import { DataPointers } from "./data-pointers.ts";
import { Declared } from "./declared.ts";
import { LoadedFile } from "./file.ts";
import { KnownFunctions } from "./functions.ts";
import { OperatorHelpers } from "./helpers/operators.ts";

export class Program extends LoadedFile {
  readonly functions = new KnownFunctions(this);
  readonly addresses = new Addresses(this, this.functions);
  readonly pointers = new DataPointers(this, this.addresses);
  readonly declared = new Declared(this, this.functions);
  readonly operators = new OperatorHelpers(this, this.functions, this.addresses);
  readonly code = new CodeReader(this, this.functions, this.addresses, this.operators);
  readonly callees = new Callees(this, this.functions, this.declared, this.code, this.operators);
}
