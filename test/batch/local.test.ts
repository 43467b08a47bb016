import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { compile, contents, flatline, newFolder, outputs, put, SOURCE, startFlatline } from "./support.ts";

const library = compile(SOURCE, "-shared");

function folderOf(files) {
  const folder = newFolder();
  for (const [name, content] of Object.entries(files)) put(folder, name, content);
  return folder;
}

function batch(input, out, ...flags) {
  const { status, stdout, stderr } = flatline("batch", input, "--out-dir", out, "--json", "--jobs", "1", ...flags);
  return { status, stderr, ...JSON.parse(stdout) };
}

test("a folder gives C and records; a damaged file is recorded and stops nothing", () => {
  const input = folderOf({
    "lib/good.so": library,
    cut: library.subarray(0, 70),
    "notes.txt": "hello\n",
    empty: "",
    "Main.class": Buffer.from("cafebabe00000034", "hex"),
  });
  const out = newFolder();
  expect(batch(input, out, "--jsonl")).toMatchObject({
    status: 1,
    files: { complete: 1, degraded: 0, failed: 1, skipped: 3 },
    errors: { invalid_argument: { files: 1, functions: 0 } },
  });
  expect(outputs(out)).toEqual(["cut.jsonl", "lib/good.so.c", "lib/good.so.jsonl"]);
  const written = contents(out);
  expect(written["lib/good.so.c"]).toBe(flatline("decompile", join(input, "lib/good.so")).stdout);
  expect(JSON.parse(written["cut.jsonl"])).toMatchObject({ name: null, error: { category: "invalid_argument" } });
  const records = written["lib/good.so.jsonl"].trim().split("\n").map(JSON.parse);
  expect(records.map(({ name }) => name)).toEqual(["triple", "greet"]);
  expect(records[1]).toMatchObject({
    file: "lib/good.so",
    fileHash: createHash("sha256").update(library).digest("hex"),
    cCode: expect.stringContaining("puts("),
    prototype: { parameters: [{}] },
    calls: expect.arrayContaining([
      { name: "puts", address: null },
      { name: "triple", address: records[0].address },
    ]),
    error: null,
  });
  expect(flatline("batch", input, "--out-dir", out, "--jsonl")).toMatchObject({
    status: 1,
    stderr: "",
    stdout: expect.stringMatching(/1 failed, 3 skipped \(2 done by an earlier run\).*invalid_argument: 1 file,/s),
  });
});

test("only a changed input, a lost output or a changed option is done again", () => {
  const input = folderOf({ a: library, b: library, c: library });
  const out = newFolder();
  batch(input, out, "--jsonl");
  put(input, "a", library.subarray(0, 70));
  rmSync(join(out, "b.c"));
  expect(batch(input, out, "--jsonl").files).toMatchObject({ complete: 2, failed: 1, doneEarlier: 1 });
  expect(outputs(out)).toEqual(["a.jsonl", "b.c", "b.jsonl", "c.c", "c.jsonl"]);
  expect(batch(input, out, "--jsonl", "--retry-failed").files.doneEarlier).toBe(2);
  expect(batch(input, out).files.doneEarlier).toBe(0);
  expect(outputs(out)).toEqual(["b.c", "c.c"]);
});

test("a killed run is finished by the next, which redoes nothing", async () => {
  const input = folderOf(Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`lib${at}`, library])));
  const [whole, out] = [newFolder(), newFolder()];
  batch(input, whole);
  const killed = startFlatline("batch", input, "--out-dir", out, "--jobs", "1");
  await killed.says(/\[2\/40\]/);
  await killed.kill();
  const inode = statSync(join(out, "lib0.c")).ino;
  put(out, ".flatline-batch/drafts/99999999", "half a file");
  const { files } = batch(input, out);
  expect(files.doneEarlier).toBeGreaterThanOrEqual(2);
  expect(files.doneEarlier).toBeLessThan(40);
  expect(statSync(join(out, "lib0.c")).ino).toBe(inode);
  expect(contents(out)).toEqual(contents(whole));
});

test("links, pipes and odd names do no harm", () => {
  const names = ["a", "a.c/b", "new\nline\x1b[2J", "x".repeat(255), ".flatline-batch/done", "-o é"];
  const input = folderOf(Object.fromEntries(names.map((name) => [name, library])));
  for (const byte of [0xfe, 0xff]) writeFileSync(Buffer.from([...Buffer.from(`${input}/`), byte]), library);
  symlinkSync(input, join(input, "loop"));
  symlinkSync("self", join(input, "self"));
  execFileSync("mkfifo", [join(input, "pipe")]);
  const out = join(input, "out");
  const { status, files, stderr } = batch(input, out);
  expect([status, files.complete, files.skipped]).toEqual([0, 8, 3]);
  expect(stderr).not.toContain("\x1b");
  expect(outputs(out)).toHaveLength(8);
  expect(outputs(out)).toEqual(expect.arrayContaining(["a.c", "-o é.c"]));
  expect(batch(input, out).files).toMatchObject({ doneEarlier: 8, skipped: 3 });
});

test("nothing is written through a link in the output folder", () => {
  const [out, elsewhere] = [newFolder(), folderOf({ kept: "mine" })];
  symlinkSync(join(elsewhere, "kept"), join(out, "a.c"));
  symlinkSync(elsewhere, join(out, "sub"));
  const input = folderOf({ a: library, "sub/b": library });
  expect(flatline("batch", input, "--out-dir", out, "--jobs", "1")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("is a link or a file"),
  });
  expect(contents(elsewhere)).toEqual({ kept: "mine" });
});

test("several paths keep their places, and an archive's members get a file each", () => {
  const input = folderOf({ "one/same": library, "two/same": library, "x.o": compile(SOURCE, "-c") });
  execFileSync("ar", ["rc", "two/libx.a", "x.o"], { cwd: input });
  const out = newFolder();
  batch(join(input, "one/same"), out, join(input, "two"), join(input, "two/same"));
  expect(outputs(out)).toEqual(["one/same.c", "two/libx.a/x.o.c", "two/same.c"]);
});

test.each([
  ["--file-timeout", "0.001"],
  ["--max-memory", "2"],
])("a file that exceeds %s is recorded as failed", (flag, value) => {
  expect(batch(folderOf({ a: library }), newFolder(), flag, value)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(flag),
    errors: { decompile_failed: { files: 1 } },
  });
});

test("--max-memory holds whatever NODE_OPTIONS says", () => {
  vi.stubEnv("NODE_OPTIONS", "--max-old-space-size=2000");
  onTestFinished(() => vi.unstubAllEnvs());
  expect(batch(folderOf({ a: library }), newFolder(), "--max-memory", "2")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--max-memory"),
  });
});

test("a mistake in the command is reported once, before anything is written", () => {
  const input = folderOf({ a: library, "bad.h": "int f(" });
  const out = join(newFolder(), "out");
  mkdirSync(out);
  for (const [words, message] of [
    [[join(input, "missing"), "--out-dir", out], "no such file"],
    [[input, "--out-dir", input], "holds the input"],
    [[input, "--out-dir", join(input, "a", "out")], "cannot write"],
    [[input, "--out-dir", out, "--language-id", "x64"], "unknown languageId"],
    [[input, "--out-dir", out, "--declarations", join(input, "bad.h")], "line 1"],
  ]) {
    expect(flatline("batch", ...words)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  }
  expect([readdirSync(out), readdirSync(input).sort()]).toEqual([[], ["a", "bad.h"]]);
});
