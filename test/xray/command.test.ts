import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { parseXml } from "@rgrove/parse-xml";
import { afterAll, describe, expect, test } from "vitest";
import { scratch } from "../support/engine.ts";
import { startViewer } from "./driver.ts";
import { buildSubject, HOSTILE_NAME } from "./subject.ts";

const subject = buildSubject();
const SUM_LIST = [
  "test/xray/stored/sum-list.hex",
  "--hex",
  "--language-id",
  "x86:LE:64:default",
  "--compiler-spec",
  "gcc",
];
const run = (words, command = "dist/cli.js") =>
  spawnSync("node", [command, ...words], { encoding: "utf8", timeout: 60_000 });

describe("graph", () => {
  test("writes the format that the output's ending names", () => {
    const [svg, dot] = ["graph.svg", "graph.dot"].map((name) => join(scratch, name));
    expect(run(["graph", subject, "--function", "main", "--kind", "calls", "-o", svg]).status).toBe(0);
    expect(parseXml(readFileSync(svg, "utf8")).root.text).toContain("collatz_steps");
    expect(run(["graph", ...SUM_LIST, "-o", dot]).status).toBe(0);
    expect(readFileSync(dot, "utf8")).toMatch(/n0 -> n\d .*label="true"/);
  });

  test("lists all of a file's calls as JSON", () => {
    const { nodes, edges } = JSON.parse(run(["graph", subject, "--kind", "calls", "--json"]).stdout);
    const nameOf = (wanted) => nodes.find(({ id }) => id === wanted).lines[0].text;
    const callers = edges.filter(({ to }) => nameOf(to) === "collatz_steps").map(({ from }) => nameOf(from));
    expect(callers.sort()).toEqual([HOSTILE_NAME, "main"]);
  });

  test("says so when it leaves nodes out", () => {
    const { status, stdout, stderr } = run(["graph", ...SUM_LIST, "--kind", "pcode", "--json", "--max-nodes", "3"]);
    expect([status, JSON.parse(stdout).nodes.length]).toEqual([1, 3]);
    expect(stderr).toMatch(/only 3 of \d+ nodes/);
  });
});

test.each([
  [["graph", subject], /name a function/],
  [["graph", subject, "--function", "main", "-o", join(scratch, "graph.png")], /none of \.svg/],
  [["xray", "package.json", "--no-open"], /package\.json: .*text/],
  [["xray", subject, "--function", "mian", "--no-open"], /nearest are main/],
  [["xray", "--export", scratch], /neither empty nor an earlier export/],
  [["decompile", subject, "--edits", "package.json"], /package\.json: it is no edits file/],
])("mistake %# gives status 2 and its cause", (words, cause) => {
  expect(run(words)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(cause) });
});

test("a stored edits file gives its names and its prototype to the C", () => {
  const edits = join(import.meta.dirname, "stored/edits-v1.json");
  const { status, stdout, stderr } = run(["decompile", ...SUM_LIST, "--function", "0", "--edits", edits]);
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toContain("int sum_list(struct node *list)");
  expect(stdout).toMatch(/total \+= .*list->value/);
  expect(run(["functions", subject, "--edits", edits]).stderr).toMatch(/made for another file/);
});

test("flatline-xray takes the Python one's flags", () => {
  const xray = (words) => run(words, "dist/xray-cli.js").stdout;
  expect(xray(["--list-targets"])).toMatch(/^x86:LE:64:default +gcc$/m);
  const { nodes, edges } = JSON.parse(xray([...SUM_LIST, "--function-address", "0", "--layout-dump", "--cpg"]));
  expect(nodes.length).toBeGreaterThan(5);
  expect(nodes.every(({ x, y, width, height }) => x > 0 && y > 0 && width > 0 && height > 0)).toBe(true);
  expect(edges.find(({ kind }) => kind === "true").path).toMatch(/^M[\d.]+,[\d.]+C/);
});

test("an export without a file takes an earlier export's file away", () => {
  const site = join(scratch, "site");
  run(["xray", subject, "--export", site]);
  expect(readFileSync(join(site, "input.bin"))).toEqual(readFileSync(subject));
  expect(run(["xray", "--export", site]).status).toBe(0);
  expect(["index.html", "input.bin"].map((name) => existsSync(join(site, name)))).toEqual([true, false]);
});

describe("the server", async () => {
  const { url, stop } = await startViewer(["xray", subject]);
  afterAll(stop);
  const statusOf = async (options) => {
    const [response] = await once(request(url, { ...options, agent: false }).end(), "response");
    return response.resume().statusCode;
  };

  test.each([
    [{ path: "/" }, 200],
    [{ path: "/input.bin", headers: { host: "localhost:9000" } }, 200],
    [{ path: "/input.bin", headers: { host: "localhost.example" } }, 403],
    [{ path: "/", method: "POST" }, 405],
    [{ path: "/../cli.js" }, 404],
    [{ path: "/data/%2e%2e/%2e%2e/package.json" }, 404],
    [{ path: "/%" }, 404],
  ])("answers %j with %i", async (options, status) => {
    expect(await statusOf(options)).toBe(status);
  });

  test("is on loopback, and a second one on its port says so", () => {
    const { hostname, port } = new URL(url);
    expect(hostname).toBe("127.0.0.1");
    expect(run(["xray", "--no-open", "--port", port])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`port ${port} is in use`),
    });
  });
});
