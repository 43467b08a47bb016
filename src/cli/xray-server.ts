import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { InvalidArgumentError } from "../api/errors.ts";
import { report } from "./io.ts";
import type { Site } from "./xray-site.ts";

const LOOPBACK = "127.0.0.1";
/** Browsers keep edits by port, so the default is fixed. Further viewers take the ports after it. */
const DEFAULT_PORTS = Array.from({ length: 20 }, (_, index) => 7437 + index);
/** Any port, since a tunnel changes it. Another name is a foreign site that points its DNS here. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
};
const HEADERS = {
  "Cache-Control": "no-store",
  "Content-Security-Policy": "frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
};

/** Serves until the process ends. Returns the page's URL. */
export async function serve(site: Site, port: number | undefined): Promise<string> {
  const server = createServer((request, response) => answer(site, request, response));
  for (const candidate of port === undefined ? DEFAULT_PORTS : [port]) {
    if (await listen(server, candidate)) return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
  }
  const taken = port === undefined ? `ports ${DEFAULT_PORTS[0]} to ${DEFAULT_PORTS.at(-1)} are` : `port ${port} is`;
  throw new InvalidArgumentError(`${taken} in use; name another with --port, or take any free one with --port 0`);
}

export function openInBrowser(url: string): void {
  const openers: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer.exe" };
  spawn(openers[process.platform] ?? "xdg-open", [url], { stdio: "ignore", detached: true })
    .on("error", () => report("no browser could be started; open the address yourself"))
    .unref();
}

/** False if the port is taken. */
async function listen(server: Server, port: number): Promise<boolean> {
  try {
    await once(server.listen(port, LOOPBACK), "listening");
    return true;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code === "EADDRINUSE") return false;
    throw new InvalidArgumentError(`cannot listen on port ${port} (${message}); name another with --port`, { cause });
  }
}

function answer(site: Site, { method, url = "", headers }: IncomingMessage, response: ServerResponse): void {
  const send = (status: number, body: Uint8Array | string, type = TYPES[".txt"]): void => {
    response.writeHead(status, { ...HEADERS, "Content-Type": type }).end(body);
  };
  const path = pathOf(url);
  const read = site.get(path);
  if (!OWN_HOST.test(headers.host ?? "")) send(403, "X-Ray answers only as localhost.\n");
  else if (method !== "GET" && method !== "HEAD") send(405, "X-Ray only serves files.\n");
  else if (read === undefined) send(404, "X-Ray has no such file.\n");
  else {
    try {
      send(200, read(), TYPES[extname(path)] ?? "application/octet-stream");
    } catch {
      send(500, "The file can no longer be read.\n");
    }
  }
}

function pathOf(url: string): string {
  try {
    return decodeURIComponent(url.split("?")[0].slice(1)) || "index.html";
  } catch {
    return "";
  }
}
