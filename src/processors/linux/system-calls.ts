// Linux's system calls, as helpers. An instruction lifts to the one that takes a number and every argument register.
// Once the number is known, the pass `system-calls` puts the call's own helper in its place:
//
//     linux_syscall6(1, 1, text, 4, r10, r8, r9)     becomes     sys_write(1, text, 4)
//
// Each gives a negative error number on failure, also where the processor has a flag for that.
import { defineHelper, type SystemCalls } from "../helpers/helper.ts";
import { SHARED } from "./numbers.ts";
import { parametersOf } from "./parameters.ts";

/** How one processor makes a system call. */
export interface SystemCallConvention {
  readonly wordSize: number;
  /** One of the lists in `numbers.ts`, and what is added to its numbers. */
  readonly numbers: string;
  readonly firstNumber?: number;
  /** Calls that take other arguments here, or give a second result. They keep their number and all registers. */
  readonly irregular?: readonly string[];
  /** As the assembler names them. Arguments past the last are `%[a5]` and so on in the text. */
  readonly registers: readonly string[];
  /** The register of the number. Without one, it is `%[number]` in the text. */
  readonly numberRegister?: string;
  readonly resultRegister: string;
  /** For a call with this many arguments. */
  text(count: number): string;
  /** Besides the registers of the arguments. */
  readonly clobbers?: readonly string[];
  /** The kernel may change the registers of the arguments too. */
  readonly clobbersArguments?: boolean;
  /** The constraint of an argument that has no register. By default `r`. */
  readonly spareConstraint?: string;
}

export const MAX_ARGUMENTS = 6;

const CHANGE_THE_STACK = new Set<string | undefined>(["clone", "clone3", "sigreturn", "rt_sigreturn"]);

const OPTIONAL_ARGUMENTS =
  /^(open(at)?|mq_open|ioctl|fcntl(64)?|futex|mremap|prctl|keyctl|semctl|ptrace|reboot|membarrier)$/;

const POINTER_TYPES: Readonly<Record<string, string>> = { p: "void *", s: "const char *" };

function readNumbers({ numbers, firstNumber = 0 }: SystemCallConvention): Map<number, string> {
  const names = new Map<number, string>();
  let next = 0;
  for (const word of `${numbers} ${SHARED}`.trim().split(/\s+/)) {
    if (/^\d/.test(word)) next = Number(word);
    else names.set(firstNumber + next++, word);
  }
  return names;
}

function bodyOf(convention: SystemCallConvention, number: string, count: number): string[] {
  const { registers, numberRegister, resultRegister, clobbersArguments, spareConstraint = "r" } = convention;
  const word = `int${convention.wordSize * 8}_t`;
  const held = new Map(registers.slice(0, count).map((register, at) => [register, ` = (${word})a${at + 1}`]));
  if (numberRegister !== undefined) held.set(numberRegister, ` = ${number}`);
  const variableOf = (register: string): string => `in_${register.replace("$", "r")}`;

  const isChanged = (register: string): boolean => clobbersArguments === true || register === resultRegister;
  const operandsIn = (all: string[], constraint: string): string[] =>
    all.map((register) => `"${constraint}"(${variableOf(register)})`);
  const outputs = operandsIn([...held.keys()].filter(isChanged), "+r");
  const inputs = operandsIn(
    [...held.keys()].filter((register) => !isChanged(register)),
    "r",
  );
  if (!held.has(resultRegister)) {
    held.set(resultRegister, "");
    outputs.push(...operandsIn([resultRegister], "=&r"));
  }
  if (numberRegister === undefined) inputs.push(`[number] "r"(${number})`);
  for (let at = registers.length + 1; at <= count; at++) inputs.push(`[a${at}] "${spareConstraint}"(a${at})`);

  const unused = clobbersArguments ? registers.filter((register) => !held.has(register)) : [];
  const clobbers = [...unused, ...(convention.clobbers ?? []), "memory"].map((name) => `"${name}"`);
  return [
    ...Array.from(held, ([name, value]) => `register ${word} ${variableOf(name)} __asm__("${name}")${value};`),
    `__asm__ volatile("${convention.text(count)}"`,
    `    : ${[outputs, inputs, clobbers].map((list) => list.join(", ")).join(" : ")});`,
    `return ${variableOf(resultRegister)};`,
  ];
}

export function linuxSystemCalls(convention: SystemCallConvention): SystemCalls {
  const word = `int${convention.wordSize * 8}_t`;
  const declare = (letters: string): string[] =>
    [...letters].map((letter, at) => `${POINTER_TYPES[letter] ?? `${word} `}a${at + 1}`);
  let names: Map<number, string> | undefined;

  const systemCalls: SystemCalls = {
    named(number) {
      names ??= readNumbers(convention);
      const name = names.get(Number(number));
      const given = name === undefined || convention.irregular?.includes(name) ? undefined : parametersOf(name);
      if (given === undefined) return undefined;
      // Each 32-bit processor has its own way to put a 64-bit argument in two registers.
      const takesAll = given === "*" || (given.includes("q") && convention.wordSize < 8);
      const letters = takesAll ? "i".repeat(MAX_ARGUMENTS) : given;
      const body = bodyOf(convention, String(number), letters.length);
      const helper = defineHelper(`${word} sys_${name}(${declare(letters).join(", ")})`, body);
      return {
        ...helper,
        systemCall: { number },
        hasOptionalArguments: takesAll || OPTIONAL_ARGUMENTS.test(name ?? ""),
        leavesC: CHANGE_THE_STACK.has(name),
        neverReturns: name === "exit" || name === "exit_group",
      };
    },
    numbered(count) {
      const parameters = [`${word} number`, ...declare("i".repeat(count))].join(", ");
      const body = bodyOf(convention, "number", count);
      return {
        ...defineHelper(`${word} linux_syscall${count}(${parameters})`, body),
        systemCall: { number: null },
        systemCalls,
      };
    },
  };
  return systemCalls;
}
