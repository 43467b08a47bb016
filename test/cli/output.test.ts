// What the command writes arrives whole or fails, and harms nothing that was there.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { CLI, compile, newFolder, put } from "../batch/support.ts";

/** Runs a script in which `decompile` prints a little C. Root gives up its right to write any file. */
function shell(script, files = {}) {
  const cwd = newFolder();
  for (const [name, content] of Object.entries({ "code.hex": "8d 04 7f c3", ...files })) put(cwd, name, content);
  const plainUser = process.getuid() === 0 ? "setpriv --bounding-set=-dac_override,-chown,-fowner" : "";
  const commands = `flatline() { ${plainUser} node ${CLI} "$@"; }
    decompile() { flatline decompile code.hex --hex --language-id x86:LE:64:default --compiler-spec gcc "$@"; }`;
  const { status, stdout, stderr } = spawnSync("bash", ["-c", `${commands}\n${script}`], { cwd, encoding: "utf8" });
  return { status, stdout, stderr, files: readdirSync(cwd).sort() };
}

const LONG = { "code.hex": `${"e8 00 10 00 00 ".repeat(30)}c3` };
const SMALL_DISK = "ulimit -f 1; trap '' XFSZ";

test.each(["decompile", "flatline targets", "flatline decompile --help"])("%s fails on a full disk", (command) => {
  expect(shell(`${SMALL_DISK}; ${command} > out`, LONG)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("cannot write the output"),
  });
});

test.each(["true", "ln out.c other"])("a failure leaves the old file as it was, after `%s`", (prepare) => {
  const script = `echo old > out.c; ${prepare}; (${SMALL_DISK}; decompile -o out.c); echo $?; rm -f other; cat out.c`;
  expect(shell(script, LONG)).toMatchObject({ stdout: "2\nold\n", files: ["code.hex", "out.c"] });
});

test.each([
  ["/dev/stdout", ">>"],
  ["link", ">"],
  ["/dev/fd/3", ">"],
])("-o %s writes where the shell has got to", (path, redirection) => {
  const script = `ln -s /dev/stdout link; { echo first; decompile -o ${path} 3>&1; echo last; } ${redirection} log; cat log`;
  expect(shell(script).stdout).toMatch(/^first\n.*a1 \* 3.*\nlast\n$/s);
});

test("a file keeps its mode and its links", () => {
  const script = `install -m 640 /dev/null own.c; ln -s own.c soft; decompile -o soft; stat -c '%a %F' own.c soft
    seq 999 > long.c; ln long.c hard; decompile -o long.c; cmp own.c hard
    ln -s new.c dangling; decompile -o dangling; cmp own.c new.c`;
  expect(shell(script)).toMatchObject({ status: 0, stdout: "640 regular file\n777 symbolic link\n", stderr: "" });
});

test("the right to write a file counts, not that to write its folder", () => {
  const script = `echo old > kept.c; chmod 444 kept.c; decompile -o kept.c; echo $?; cat kept.c
    mkdir shut; touch shut/out.c; chmod 555 shut; decompile -o shut/out.c; chmod 755 shut; cat shut/out.c`;
  expect(shell(script)).toMatchObject({
    stdout: expect.stringMatching(/^2\nold\n.*a1 \* 3/s),
    stderr: "flatline: cannot write kept.c: permission denied\n",
  });
});

test("without room for the demangler, names stay mangled and a warning says why", () => {
  const files = { input: compile("int _Z5twicei(int x) { return 2 * x; }", "-c") };
  const script = "ulimit -v 4000000; flatline functions input";
  expect(shell(script, files)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("_Z5twicei"),
    stderr: expect.stringMatching(/--disable-wasm-trap-handler \[no_demangler\]/),
  });
  expect(shell(`export NODE_OPTIONS=--disable-wasm-trap-handler; ${script}`, files)).toMatchObject({
    stdout: expect.stringContaining("twice(int)"),
    stderr: "",
  });
});
