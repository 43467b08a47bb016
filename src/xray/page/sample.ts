import type { Source } from "../views.ts";

/** Three small functions for x86-64 that add up a text such as "12,0x1f,7". */
const CODE = `
8d47d03c09761283cf208d479f3c057710400fbeff8d47a9c3400fbeff8d47d0
c3b8ffffffffc34155415455534889fd4989f541bc0a000000803f307407bb00
000000eb1c807f017875f34883c50241bc10000000ebe7410fafdc01c34883c5
010fbe7d00e896ffffff85c078054439e072e441895d004889e85b5d415c415d
c3534883ec10bb00000000eb04488d7801488d74240ce88cffffff89da035424
0c89d380382c74e589d04883c4105bc3`;

export const SAMPLE_START = "parse_number";

export function sampleSource(): Source {
  return {
    name: "sample",
    bytes: new TextEncoder().encode(CODE),
    isHex: true,
    languageId: "x86:LE:64:default",
    compilerSpec: "gcc",
    baseAddress: "0x1000",
    symbols: [
      { address: 0x1000n, name: "digit_value" },
      { address: 0x1027n, name: "parse_number" },
      { address: 0x1081n, name: "sum_numbers" },
    ],
  };
}
