#!/usr/bin/env node
// `flatline-xray` is `flatline xray`.
process.argv.splice(2, 0, "xray");
await import("./main.ts");
