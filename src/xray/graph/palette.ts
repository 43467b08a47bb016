import type { EdgeKind, NodeKind } from "./diagram.ts";

// For files, which are read on white. The page's themes restyle the same classes.

export const INK = "#1f2430";

export const NODE_COLOURS: Readonly<Record<NodeKind, string>> = {
  block: "#5b6478",
  entry: "#0a6e8a",
  function: "#5b6478",
  import: "#8a5a00",
  input: "#0a6e8a",
  constant: "#8a5a00",
  copy: "#5b6478",
  memory: "#a8480f",
  branch: "#b42346",
  call: "#7a3bc4",
  comparison: "#1a7340",
  arithmetic: "#1f5fc4",
  bitwise: "#1f5fc4",
  boolean: "#1a7340",
  dataflow: "#5b6478",
  highlevel: "#5b6478",
};

/** True and false differ in their dashes too, for those who cannot tell green from red. */
export const EDGE_STYLES: Readonly<Record<EdgeKind, { readonly colour: string; readonly isDashed: boolean }>> = {
  true: { colour: "#1a7340", isDashed: false },
  false: { colour: "#b42346", isDashed: true },
  jump: { colour: "#7b8499", isDashed: false },
  case: { colour: "#1f5fc4", isDashed: false },
  data: { colour: "#7b8499", isDashed: false },
  control: { colour: "#1f5fc4", isDashed: true },
  call: { colour: "#7a3bc4", isDashed: false },
  iop: { colour: "#a8480f", isDashed: true },
};
