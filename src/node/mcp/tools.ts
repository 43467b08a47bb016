import { z } from "zod";
import type { Binary } from "../../api/binary.ts";
import { InvalidArgumentError } from "../../api/errors.ts";
import { describeVerdict } from "../../verify/verdict-text.ts";
import { type Answer, PAGING, type Paging, pageOf, piecesOf, shortened } from "./pages.ts";
import type { Workspace } from "./workspace.ts";

export interface Tool {
  readonly name: string;
  readonly description: string;
  readonly schema: z.ZodType;
  readonly isReadOnly: boolean;
  run(input: unknown, workspace: Workspace, signal: AbortSignal): Answer | Promise<Answer>;
}

const ADDRESS = /^(0x[\da-fA-F]+|\d+)$/;
const MAX_WARNINGS = 20;
const path = z.string().min(1).describe("The binary: absolute, or relative to a folder that the server was given");
const functionField = z.string().min(1).describe("A function's name, or its address as 0x...");
const search = z.string().default("").describe("Only those that hold this text, in either letter case");
const oneFunction = { path, function: functionField, ...PAGING };

function tool<Shape extends z.ZodRawShape>(
  about: { name: string; description: string; changesNotes?: true },
  shape: Shape,
  run: (input: z.output<z.ZodObject<Shape>>, workspace: Workspace, signal: AbortSignal) => Answer | Promise<Answer>,
): Tool {
  const schema = z.strictObject(shape);
  return {
    name: about.name,
    description: about.description,
    schema,
    isReadOnly: !about.changesNotes,
    run(input, workspace, signal) {
      const checked = schema.safeParse(input ?? {});
      if (checked.success) return run(checked.data as z.output<z.ZodObject<Shape>>, workspace, signal);
      const mistakes = checked.error.issues.map(
        (issue) => `${issue.path.join(".") || "the arguments"}: ${issue.message}`,
      );
      throw new InvalidArgumentError(mistakes.join("; "));
    },
  };
}

export const TOOLS: readonly Tool[] = [
  tool(
    {
      name: "open_file",
      description:
        "Open a binary (ELF, PE, COFF, Mach-O, Intel HEX, S-records, bare code) and say what it is. " +
        "The options hold for later calls with this path; most files need none.",
      changesNotes: true,
    },
    {
      path,
      languageId: z.string().optional().describe("The processor, such as ARM:LE:32:v7; bare code needs it"),
      compilerSpec: z.string().optional().describe("The calling conventions, such as gcc or windows"),
      baseAddress: z.string().regex(ADDRESS).optional().describe("Where bare code is loaded, as 0x..."),
      member: z.string().optional().describe("An archive's member, or a universal binary's architecture"),
    },
    ({ path, baseAddress, ...given }, workspace) => {
      const options = { ...given, baseAddress: baseAddress === undefined ? undefined : BigInt(baseAddress) };
      return describeFile(workspace.change(path, (notes) => ({ ...notes, options })));
    },
  ),

  tool(
    { name: "list_functions", description: "List or search a binary's functions: address, size in bytes, name." },
    { path, search, ...PAGING },
    (input, workspace) => {
      const found = workspace.binary(input.path).functions.filter(({ name }) => matches(name, input.search));
      return listed("functions", found, input, ({ address, size, name }) => `${hex(address)} ${size} ${plain(name)}`);
    },
  ),

  tool(
    { name: "list_strings", description: "List or search a binary's strings: address, text." },
    { path, search, ...PAGING },
    (input, workspace) => {
      const found = workspace
        .binary(input.path)
        .strings.filter(({ text }) => matches(text, input.search))
        .map(({ address, text }) => ({ address, text: shortened(text) }));
      return listed("strings", found, input, ({ address, text }) => `${hex(address)} ${JSON.stringify(text)}`);
    },
  ),

  tool(
    { name: "decompile", description: "Give one function as C, with warnings where the C is not exact." },
    {
      ...oneFunction,
      selfContained: z.boolean().default(false).describe("Add the types and declarations that it needs to compile"),
    },
    (input, workspace) => {
      const binary = workspace.binary(input.path);
      const known = new Set(binary.warnings.map(({ message }) => message));
      const result = binary.decompileFunction(nameOrAddress(input.function));
      const { name, entryAddress: address, isComplete } = result.functionInfo;
      const code = input.selfContained ? result.cCode : result.functionCode;
      const { items, text, position } = pageOf(piecesOf(code), input, (line) => line.replace(/\n$/, ""));
      const aboutFile = binary.warnings.filter(({ message }) => !known.has(message));
      const warnings = [...result.warnings, ...aboutFile].slice(0, MAX_WARNINGS);
      const notes = warnings.map(({ code, message }) => `warning: ${message} [${code}]`);
      if (result.error !== null) notes.unshift(`${result.error.category}: ${result.error.message}`);
      return {
        text: [text, ...notes].join("\n"),
        data: { name, address, code: items.join(""), isComplete, warnings, error: result.error, ...position },
      };
    },
  ),

  tool({ name: "disassemble", description: "List one function's instructions." }, oneFunction, (input, workspace) => {
    const instructions = workspace
      .binary(input.path)
      .disassemble(nameOrAddress(input.function))
      .map(({ address, length, mnemonic, operands }) => ({ address, length, mnemonic, operands }));
    return listed("instructions", instructions, input, ({ address, mnemonic, operands }) =>
      `${hex(address)} ${mnemonic} ${operands}`.trimEnd(),
    );
  }),

  tool(
    { name: "find_callers", description: "List the functions that call a function." },
    oneFunction,
    (input, workspace) =>
      listed("callers", workspace.binary(input.path).callersOf(nameOrAddress(input.function)), input, showRelative),
  ),

  tool(
    { name: "find_callees", description: "List the functions and imports that a function calls." },
    oneFunction,
    (input, workspace) =>
      listed("callees", workspace.binary(input.path).calleesOf(nameOrAddress(input.function)), input, showRelative),
  ),

  tool(
    {
      name: "apply_names",
      description: "Name functions and global data, for all later answers. The file on disk is not changed.",
      changesNotes: true,
    },
    {
      path,
      names: z.array(
        z.strictObject({
          target: z.string().min(1).describe("A function's present name, or an address as 0x..."),
          name: z.string().regex(/^[A-Za-z_]\w*$/, "it must be a C identifier"),
          kind: z.enum(["function", "data"]).default("function"),
        }),
      ),
    },
    (input, workspace) => {
      const binary = workspace.binary(input.path);
      const applied = input.names.map(({ target, name, kind }) => ({ address: addressOf(binary, target), name, kind }));
      const entries = applied.map(({ address, ...symbol }) => [address, symbol] as const);
      workspace.change(input.path, (notes) => ({ ...notes, names: new Map([...notes.names, ...entries]) }));
      return { text: `Names applied: ${applied.length}.`, data: { applied: applied.length } };
    },
  ),

  tool(
    {
      name: "apply_declarations",
      description:
        "Give C prototypes, structs, enums and typedefs, for all later answers. They are matched to functions and " +
        "data by name, and are added to those given before.",
      changesNotes: true,
    },
    {
      path,
      declarations: z.string().describe("C text, such as: struct node { int key; }; int find(struct node *list);"),
      replace: z.boolean().default(false).describe("Drop all the declarations given before"),
    },
    ({ path, declarations, replace }, workspace) => {
      workspace.change(path, (notes) => ({
        ...notes,
        declarations: [...(replace ? [] : notes.declarations), declarations],
      }));
      return { text: "Declarations applied.", data: { applied: true } };
    },
  ),

  tool(
    {
      name: "verify",
      description:
        "Run functions' machine code and their C side by side in an emulator, and say of each whether the two " +
        "agreed, differed (with the input that shows it) or could not be compared.",
    },
    {
      path,
      functions: z.array(functionField).optional().describe("Names or addresses (default: all the functions)"),
      offset: PAGING.offset,
      limit: z.int().min(1).max(100).default(20).describe("The most functions to verify in this call"),
    },
    async (input, workspace, signal) => {
      const binary = workspace.binary(input.path);
      const wanted = input.functions?.map(nameOrAddress) ?? binary.functions.map(({ address }) => address);
      const report = await binary.verify({ functions: wanted.slice(input.offset, input.offset + input.limit), signal });
      const end = input.offset + input.limit;
      const nextOffset = end < wanted.length ? end : null;
      const lines = report.functions.map(describeVerdict);
      if (nextOffset !== null) lines.push(`[${wanted.length - end} are left: call again with offset ${end}]`);
      return { text: lines.join("\n") || "[none]", data: { ...report, total: wanted.length, nextOffset } };
    },
  ),
];

function describeFile(binary: Binary): Answer {
  const { format, languageId, compilerSpec, entryAddress } = binary;
  const counts = { functions: binary.functions.length, imports: binary.imports.length };
  const warnings = binary.warnings.slice(0, MAX_WARNINGS);
  const lines = [
    `${format}, ${languageId}, ${compilerSpec}${entryAddress === null ? "" : `, entry ${hex(entryAddress)}`}`,
    `${counts.functions} functions, ${counts.imports} imports`,
    ...warnings.map(({ message }) => `warning: ${message}`),
  ];
  return { text: lines.join("\n"), data: { format, languageId, compilerSpec, entryAddress, ...counts, warnings } };
}

function listed<Item>(key: string, all: readonly Item[], paging: Paging, show: (item: Item) => string): Answer {
  const { items, text, position } = pageOf(all, paging, show);
  return { text, data: { [key]: items, ...position } };
}

function showRelative({ name, address }: { name: string; address: bigint | null }): string {
  return `${address === null ? "import" : hex(address)} ${plain(name)}`;
}

function nameOrAddress(text: string): string | bigint {
  return ADDRESS.test(text) ? BigInt(text) : text;
}

function addressOf(binary: Binary, target: string): bigint {
  if (ADDRESS.test(target)) return BigInt(target);
  const found = binary.functions.find(({ name }) => name === target);
  if (found === undefined) throw new InvalidArgumentError(`no function is named ${JSON.stringify(target)}`);
  return found.address;
}

function matches(text: string, wanted: string): boolean {
  return text.toLowerCase().includes(wanted.toLowerCase());
}

/** A name from the file must not pass for further lines of the answer. */
function plain(name: string): string {
  return shortened(name).replace(/\p{Cc}/gu, "?");
}

function hex(address: bigint): string {
  return `0x${address.toString(16)}`;
}
