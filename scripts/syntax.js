/** A node of Rollup's syntax tree, and all below it. */
export function nodesOf(node, nodes = []) {
  nodes.push(node);
  for (const child of Object.values(node).flat()) if (child?.type) nodesOf(child, nodes);
  return nodes;
}
