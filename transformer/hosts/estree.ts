// Finds the labelled blocks in the trees that Prettier and ESLint work on.
import { isLabelName } from "../syntax/labels.js";

export interface Node {
  type: string;
  range: [number, number];
}

export interface LabelledBlock extends Node {
  label?: Node & { name: string };
  body: Node;
}

const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.type === "string";

/** `keysOf` names the properties that hold a node's children. */
export function labelledBlocksIn(root: Node, keysOf: (node: Node) => readonly string[]): LabelledBlock[] {
  const nodes = [root];
  for (const node of nodes)
    for (const key of keysOf(node))
      for (const child of [node[key as never]].flat()) if (isNode(child)) nodes.push(child);
  return (nodes as LabelledBlock[]).filter(
    ({ type, label, body }) =>
      type === "LabeledStatement" && isLabelName(label?.name ?? "") && body.type === "BlockStatement",
  );
}
