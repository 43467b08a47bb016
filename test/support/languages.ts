import { openCatalog } from "../../src/node/runtime-data.ts";

export const catalog = openCatalog();
