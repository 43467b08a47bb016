import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import axe from "axe-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import * as library from "../../src/index.ts";
import { scratch, session } from "../support/engine.ts";
import { launchBrowser, startViewer } from "./driver.ts";
import { buildSubject, HOSTILE_NAME } from "./subject.ts";

const subject = buildSubject();
const binary = session.loadBinary(readFileSync(subject));
const addressOf = (wanted) => binary.functions.find(({ name }) => name === wanted).address.toString(16);
const command = (words) => execFileSync("node", ["dist/cli.js", ...words], { encoding: "utf8", stdio: "pipe" });

let browser = null;
let viewer = null;
let page = null;
let files = null;
const surprises = [];

beforeAll(async () => {
  [browser, viewer] = await Promise.all([launchBrowser(), startViewer(["xray", subject])]);
  page = await browser.newPage({ viewport: { width: 1024, height: 700 } });
  page.on("pageerror", (error) => surprises.push(error.message));
  page.on("dialog", (dialog) => surprises.push(`a script ran: ${dialog.message()}`));

  // Stands for any web server: an export below /site/, and the package below /package/.
  command(["xray", "--export", join(scratch, "site"), "--title", "A <b>title</b>"]);
  const TYPES = { js: "text/javascript", css: "text/css", html: "text/html" };
  const server = createServer(({ url }, response) => {
    files.requested.push(url);
    const path = url.startsWith("/package/") ? url.slice("/package/".length) : join(scratch, url);
    if (existsSync(path))
      response.setHeader("Content-Type", TYPES[url.split(".").at(-1)] ?? "text/plain").end(readFileSync(path));
    else response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  files = { server, url: `http://127.0.0.1:${server.address().port}`, requested: [] };
});
afterEach(() => expect(surprises.splice(0)).toEqual([]));
afterAll(async () => {
  viewer?.stop();
  await browser?.close();
  files?.server.close();
});

const button = (name) => page.getByRole("button", { name, exact: true });
const token = (text) => page.locator("#code [data-token]").getByText(text, { exact: true }).first();
const expectText = (selector) =>
  expect.poll(async () => (await page.locator(selector).allTextContents()).join("|"), { timeout: 30_000 });
const showing = (name, kind = "cfg") =>
  page.waitForSelector(`#graph[data-function="${addressOf(name)}"][data-kind=${kind}]`);

async function visit(name) {
  await page.goto(`${viewer.url}#function=${encodeURIComponent(name)}`);
  await button("Control flow").click();
  await showing(name);
}

async function saved(label) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(label).click()]);
  return download.path();
}

async function fill(field, text) {
  await page.locator(`dialog [name=${field}]`).fill(text);
  await page.keyboard.press("Control+Enter");
}

async function drop(name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    [name, [...bytes]],
  );
  await page.dispatchEvent(".app", "drop", { dataTransfer });
}

async function seriousFaults() {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run()");
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}

test("an ELF file opens on main, and the C is the same bytes as Node's", async () => {
  await page.goto(viewer.url);
  await showing("main");
  expect(readFileSync(await saved("Save the C"), "utf8")).toBe(binary.decompileFunction("main").cCode);
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(1024);
});

test("a token, an instruction and a node each select the others", async () => {
  await visit("collatz_steps");
  await token("puts").click();
  await expectText("#assembly .marked").toMatch(/^\w+ CALL .* puts$/);
  await expectText("#graph .row.marked").toMatch(/^CALL +puts$/);
  await expectText("#inspector").toContain("CALL puts");

  await page.locator("#assembly .row", { hasText: "SHR" }).click();
  await expectText("#code .marked").toMatch(/>>|\//);
  await expectText("#graph .row.marked").toMatch(/^SHR/);
  expect(await page.locator("#graph .edge.true").count()).toBe(3);
  expect(await page.locator("#graph .edge.false path[stroke-dasharray]").count()).toBe(3);

  await page.keyboard.press("2");
  await showing("collatz_steps", "pcode");
  await expectText("#graph .node.marked").toMatch(/^INT_(RIGHT|DIV)/);
  await page.keyboard.press("Control+0");
  await page.locator("#graph .node", { hasText: "INT_MULT" }).click();
  await expectText("#assembly .marked").toContain("LEA");
  await expectText("#code .marked").toContain("*|3");

  expect(await page.locator("#graph .edge.true").count()).toBe(0);
  await page.getByLabel("control", { exact: true }).check();
  await page.waitForSelector("#graph .edge.true", { state: "attached" });
  expect(readFileSync(await saved("Save the graph as SVG"), "utf8")).toMatch(/^<svg .*INT_MULT/s);
});

test("a call is followed by the keyboard alone, and the browser's button goes back", async () => {
  await visit("main");
  await page.keyboard.press("f");
  await page.keyboard.type("collatz");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Enter");
  await showing("collatz_steps");
  expect(page.url()).toBe(`${viewer.url}#function=0x${addressOf("collatz_steps")}`);
  await expectText("#references .clipped").toBe(`${HOSTILE_NAME}|main`);
  await page.goBack();
  await showing("main");
  await expectText("#assembly .marked").toContain("collatz_steps");
});

test("verify runs from its button", async () => {
  await visit("collatz_steps");
  await button("Verify").click();
  await expectText(".problems .good").toMatch(/agreed/);
});

test("a hostile name or string stays text", async () => {
  await visit("collatz_steps");
  await page.keyboard.press("3");
  await expectText("#graph text").toContain(HOSTILE_NAME);
  await page.keyboard.press("/");
  await page.keyboard.type("<script");
  await expectText("#entries .clipped").toBe(HOSTILE_NAME);
  await page.keyboard.press("Enter");
  await showing(HOSTILE_NAME, "calls");
  await button("Strings").click();
  await page.fill("#search", "onerror");
  await page.click("#entries .row");
  await expectText("#inspector dd").toContain("<img src=x onerror=alert(1)>");
  expect(await page.locator("main script, main img").count()).toBe(0);
  await page.fill("#search", "");
  await button("Functions").click();
});

test("axe finds no serious fault in either theme", async () => {
  await visit("main");
  await token("printf").click();
  expect(await seriousFaults()).toEqual([]);
  await button("Switch between light and dark").click();
  expect(await seriousFaults()).toEqual([]);
});

test("names and a prototype survive a reload, and the command takes their file", async () => {
  await visit("collatz_steps");
  await page.keyboard.press("y");
  await fill("prototype", "int walk(unsigned start");
  await expectText("dialog [role=alert]").toMatch(/declarations: /);
  await fill("prototype", "int walk(unsigned start)");
  await expectText("#code").toContain("walk(unsigned int start)");
  await page.keyboard.press("n");
  await fill("name", "hailstone");
  await expectText("#code").toContain("hailstone(");
  await page.locator("#code .row", { hasText: "return" }).last().locator(".variable").click();
  await page.keyboard.press("n");
  await fill("name", "rounds");
  await expectText("#code").toContain("return rounds;");

  await page.reload();
  await expectText("#code").toMatch(/int hailstone\(unsigned int start\).*return rounds;/);
  const edits = await saved("Save edits");
  expect(command(["decompile", subject, "--function", "hailstone", "--edits", edits])).toBe(
    readFileSync(await saved("Save the C"), "utf8"),
  );
  await page.locator("#references .row", { hasText: "main" }).click();
  await expectText("#code .function").toContain("hailstone");
});

test("kept edits that no longer parse do not lock the file", async () => {
  await visit("main");
  await page.keyboard.press("y");
  await fill("prototype", "int main(int count, char **words)");
  await expectText("#code").toContain("**words");
  await page.evaluate(() => {
    const key = Object.keys(localStorage).find((name) => name.includes(":edits:"));
    localStorage[key] = localStorage[key].replace("int count", "int count(");
  });
  await page.reload();
  await expectText(".notice").toContain("kept, but not applied");
  await showing("main");
});

test("an export takes pasted hex, shows its warning in place, and outlives a bad file", async () => {
  await page.goto(`${files.url}/site/index.html`);
  await expectText("h1").toBe("A <b>title</b>");
  await button("Paste hex").click();
  await page.selectOption("[name=language]", "AARCH64:LE:64:v8A");
  expect(await seriousFaults()).toEqual([]);
  await fill("hex", "00 04 zz");
  await expectText("dialog [role=alert]").toContain("not a hex digit");
  await fill("hex", "00 04 00 0b 02 00 00 d4 c0 03 5f d6"); // add w0, w0, w0, lsl 1; hvc 0; ret
  await expectText("#assembly .mnemonic").toBe("add |hvc |ret ");
  await expectText("#assembly .row:has(.warning-mark)").toContain("hvc");
  await expectText(".problems").toContain("at 0x4");

  await drop("cut", readFileSync(subject).subarray(0, 40));
  await expectText(".notice").toMatch(/^Cannot open cut: /);
  await drop("program", readFileSync(subject));
  await showing("main");
  await page.reload();
  await showing("main");
  await button("Close and forget the file").click();
  await button("Try the sample").click();
  await expectText("#code .function").toBe("parse_number|digit_value");
});

test("flatline/browser has the library's API, and fetches only the processor that it needs", async () => {
  files.requested.length = 0;
  await page.goto(`${files.url}/package/NOTICE`);
  const found = await page.evaluate(`(async () => {
    const flatline = await import("/package/dist/browser.js");
    const bytes = Uint8Array.from(${JSON.stringify([...readFileSync(subject)])});
    await flatline.loadProcessorFor(bytes);
    const session = new flatline.DecompilerSession();
    const binary = session.loadBinary(bytes);
    const { pcode } = binary.decompileFunction("main", { enriched: true }).enriched;
    let refusal;
    try {
      session.disassemble({ memoryImage: bytes, baseAddress: 0, languageId: "MIPS:BE:32:default" });
    } catch (error) {
      refusal = error.name + ": " + error.message;
    }
    return { names: Object.keys(flatline), cCode: (await binary.toC()).cCode, order: pcode.toGraph().order, refusal };
  })()`);
  expect(found).toEqual({
    names: expect.arrayContaining(Object.keys(library)),
    cCode: (await binary.toC()).cCode,
    order: binary.decompileFunction("main", { enriched: true }).enriched.pcode.toGraph().order,
    refusal: expect.stringMatching(/^ConfigurationError: .*await loadProcessor/),
  });
  expect(files.requested.filter((url) => url.endsWith(".sla"))).toEqual([expect.stringMatching(/x86-64\.sla$/)]);
});
