import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { join, resolve } from "node:path";
import { createServer as createTlsServer } from "node:tls";
import { beforeAll, expect, test, vi } from "vitest";
import { connect } from "../../src/node/batch/queue.ts";
import { parseRedisUrl } from "../../src/node/batch/redis-url.ts";
import { compile, contents, flatline, newFolder, put, SOURCE, start, startFlatline } from "./support.ts";

const PASSWORD = "open@sesame";
const FILES = 12;
const input = newFolder();
let expected = {};

beforeAll(() => {
  const library = compile(SOURCE, "-shared");
  for (let at = 1; at < FILES; at++) put(input, `sub/lib${at}`, library);
  put(input, "cut", library.subarray(0, 70));
  const out = newFolder();
  flatline("batch", input, "--out-dir", out, "--jsonl", "--jobs", "1");
  expected = contents(out);
  expect(expected["sub/lib1.c"]).toContain("greet");
});

async function startRedis() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const port = String(probe.address().port);
  await once(probe.close(), "close");
  const flags = ["--port", port, "--bind", "127.0.0.1", "--dir", newFolder(), "--requirepass", PASSWORD];
  const redis = {
    url: `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}`,
    async start() {
      redis.process = start("redis-server", [...flags, "--appendonly", "yes", "--save", ""]);
      await redis.process.says(/Ready to accept/);
    },
    ask: (...words) =>
      spawnSync("redis-cli", ["-p", port, ...words], {
        encoding: "utf8",
        env: { ...process.env, REDISCLI_AUTH: PASSWORD },
      })
        .stdout.split("\n")
        .filter(Boolean),
    worker: () => startFlatline("worker", "--queue", redis.url, "--jobs", "1", "--lease", "0.5"),
    submit: (from, out, ...more) =>
      startFlatline("batch", from, "--out-dir", out, "--jsonl", "--queue", redis.url, "--queue-files", "3", ...more),
  };
  await redis.start();
  return redis;
}

/** The same bytes as a local run's, each file once, and nothing left in Redis but the queue's own keys. */
async function expectFinished(redis, submitter, out, processes) {
  expect(await submitter.ended).toBe(1);
  expect(contents(out)).toEqual(expected);
  expect(submitter.log).toContain(`files: ${FILES - 1} complete, 0 degraded, 1 failed`);
  await vi.waitFor(() => expect(redis.ask("keys", "*").filter((key) => /[0-9a-f]{64}/.test(key))).toEqual([]), 10_000);
  expect([submitter, ...processes].map(({ log }) => log).join()).not.toContain("sesame");
}

test("another worker takes over the job of one that is killed", async () => {
  const redis = await startRedis();
  const out = newFolder();
  const submitter = redis.submit(input, out);
  const doomed = redis.worker();
  await doomed.says(/started/);
  await doomed.kill();
  const workers = [redis.worker(), redis.worker()];
  await expectFinished(redis, submitter, out, workers);
  expect(workers.map(({ log }) => log).join()).toContain("try 2 of 3");
  expect(await Promise.all(workers.map((worker) => worker.kill("SIGTERM")))).toEqual([0, 0]);
});

test("a run outlives a restart of Redis", async () => {
  const redis = await startRedis();
  const out = newFolder();
  const workers = [redis.worker(), redis.worker()];
  const submitter = redis.submit(input, out);
  await submitter.says(/\[2\//);
  await redis.process.kill();
  await submitter.says(/lost Redis/);
  await redis.start();
  await expectFinished(redis, submitter, out, workers);
});

test("a submitter that is killed is finished by the next, and keeps a bounded amount in Redis", async () => {
  const redis = await startRedis();
  const out = newFolder();
  const first = redis.submit(input, out);
  await vi.waitUntil(() => redis.ask("keys", "flatline:input:*").length === 3, 30_000);
  await first.kill();
  const second = redis.submit(input, out);
  await second.says(/no worker serves/);
  expect(redis.ask("keys", "flatline:input:*")).toHaveLength(3);
  const workers = [redis.worker(), redis.worker()];
  await second.says(/\[4\//);
  await second.kill();
  await expectFinished(redis, redis.submit(input, out), out, workers);
});

test("a file is given up after three tries, whether it kills its worker or times out", async () => {
  const redis = await startRedis();
  const one = join(input, "sub/lib1");
  const submitter = redis.submit(one, newFolder());
  for (let tries = 0; tries < 3; tries++) {
    const doomed = redis.worker();
    await doomed.says(/started/);
    await doomed.kill();
  }
  const survivor = redis.worker();
  expect(await submitter.ended).toBe(1);
  expect(submitter.log).toContain("given up after 3 tries");

  expect(await redis.submit(one, newFolder(), "--file-timeout", "0.001").ended).toBe(1);
  expect(await redis.submit(join(input, "cut"), newFolder()).ended).toBe(1);
  expect([survivor.log.match(/lib1: started/g).length, survivor.log.match(/cut: started/g).length]).toEqual([3, 1]);
});

test("a wrong password, a bad URL and a server that is gone are quick errors that show no password", async () => {
  const redis = await startRedis();
  const fails = (words, message) => {
    const { status, stderr } = flatline("--debug", ...words);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(stderr).not.toContain("sesame");
  };
  fails(["worker", "--queue", redis.url.replace("open", "shut")], "WRONGPASS");
  fails(["worker", "--queue", redis.url.replace("%40", "/")], "--queue must be");
  fails(["worker", `--queu=${redis.url}`], "unknown option");
  await redis.process.kill();
  fails(["batch", input, "--out-dir", newFolder(), "--queue", redis.url], "ECONNREFUSED");
});

test("without the optional packages, only --queue fails", () => {
  const install = newFolder();
  cpSync("dist", join(install, "dist"), { recursive: true });
  cpSync("package.json", join(install, "package.json"));
  symlinkSync(resolve("data"), join(install, "data"));
  cpSync("node_modules/commander", join(install, "node_modules/commander"), { recursive: true });
  const run = (...flags) =>
    spawnSync(
      "node",
      [join(install, "dist/cli.js"), "batch", join(input, "sub/lib1"), "--out-dir", newFolder(), ...flags],
      {
        encoding: "utf8",
      },
    );
  expect(run().status).toBe(0);
  expect(run("--queue", "redis://127.0.0.1:0")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("npm install bullmq"),
  });
});

test("rediss:// tells the server its name", async () => {
  const names = [];
  const SNICallback = (name, done) => {
    names.push(name);
    done(new Error("no certificate"));
  };
  const server = createTlsServer({ SNICallback }).listen(0, "localhost");
  await once(server, "listening");
  const url = `rediss://localhost:${server.address().port}`;
  await expect(connect({ url, log() {} }).finally(() => server.close())).rejects.toThrow("cannot use Redis");
  expect(names).toEqual(["localhost"]);
  expect(parseRedisUrl("rediss://[::1]").tls).toEqual({});
});
