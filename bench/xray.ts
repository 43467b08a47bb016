// In Chromium, the time from a click on a function to the frame that shows its C and its graph.
// Usage: npm run bench:xray -- [FILE [COUNT]]
import { readFileSync } from "node:fs";
import { DecompilerSession } from "../src/index.ts";
import { launchBrowser, startViewer } from "../test/xray/driver.ts";

const path = process.argv[2] ?? "/usr/lib/x86_64-linux-gnu/libsqlite3.so.0";
const count = Number(process.argv[3] ?? 200);

/** Runs in the page. The search box narrows the list to the function before the clock starts. */
const CHOOSE = `async (address) => {
  const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const search = document.getElementById("search");
  search.value = "0x" + address;
  search.dispatchEvent(new Event("input"));
  await frame();
  const start = performance.now();
  [...document.querySelectorAll("#entries .address")].find((cell) => cell.textContent === address).click();
  // Polling would keep the page drawing frames, and so take a core from the engine.
  const isShown = await new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (document.querySelectorAll('[data-function="' + address + '"]').length < 2) return;
      observer.disconnect();
      resolve(true);
    });
    observer.observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-function"] });
    setTimeout(() => resolve(false), 60000);
  });
  if (!isShown) return Infinity;
  await frame();
  return performance.now() - start;
}`;

const { functions } = new DecompilerSession().loadBinary(readFileSync(path));
const viewer = await startViewer(["xray", path]);
const browser = await launchBrowser();
try {
  for (const [phase, graph] of ["Control flow", "Data flow"].entries()) {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    const opening = performance.now();
    await page.goto(viewer.url);
    await page.waitForSelector("#graph svg", { timeout: 120_000 });
    const opened = performance.now() - opening;
    await page.getByRole("button", { name: graph }).click();

    // Evenly spread over the file, and others for each graph.
    const stride = Math.max(2, Math.floor(functions.length / count));
    const sample = functions.filter((_, index) => index % stride === (phase + 1) % stride).slice(0, count);
    const times: number[] = [];
    for (const { address } of sample) times.push(await page.evaluate(`(${CHOOSE})("${address.toString(16)}")`));
    times.sort((a, b) => a - b);
    const at = (share: number): string => times[Math.ceil(share * times.length) - 1].toFixed(0);
    console.log(
      `${graph}: ${times.length} of ${functions.length} functions; median ${at(0.5)} ms, 95 % ${at(0.95)} ms, ` +
        `slowest ${at(1)} ms; opening the file ${opened.toFixed(0)} ms`,
    );
    await page.close();
  }
} finally {
  await browser.close();
  viewer.stop();
}
