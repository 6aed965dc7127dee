// An AVL tree. What changes one returns its new root. Keys are all numbers or all strings.
const heightOf = (node) => (node === null ? 0 : node.height);
const leanOf = (node) => heightOf(node.left) - heightOf(node.right);

function measured(node) {
  node.height = 1 + Math.max(heightOf(node.left), heightOf(node.right));
  return node;
}

function rotateLeft(node) {
  const top = node.right;
  node.right = top.left;
  top.left = measured(node);
  return measured(top);
}

function rotateRight(node) {
  const top = node.left;
  node.left = top.right;
  top.right = measured(node);
  return measured(top);
}

function balanced(node) {
  const lean = leanOf(node);
  if (lean > 1) {
    if (leanOf(node.left) < 0) node.left = rotateLeft(node.left);
    return rotateRight(node);
  }
  if (lean < -1) {
    if (leanOf(node.right) > 0) node.right = rotateRight(node.right);
    return rotateLeft(node);
  }
  return measured(node);
}

export function find(node, key) {
  while (node !== null && node.key !== key) node = key < node.key ? node.left : node.right;
  return node;
}

/** The key must be new. */
export function insert(node, key, value) {
  if (node === null) return { key, value, left: null, right: null, height: 1 };
  const child = insert(key < node.key ? node.left : node.right, key, value);
  if (key < node.key) node.left = child;
  else node.right = child;
  return child.height < node.height ? node : balanced(node);
}

/** The key must be there. */
export function remove(node, key) {
  if (key < node.key) node.left = remove(node.left, key);
  else if (key > node.key) node.right = remove(node.right, key);
  else if (node.left === null || node.right === null) return node.left ?? node.right;
  else {
    let next = node.right;
    while (next.left !== null) next = next.left;
    next.right = remove(node.right, next.key);
    next.left = node.left;
    node = next;
  }
  return balanced(node);
}

/** The nodes in order, from the key `from` up to, but not including, `to`. */
export function* between(node, from, to) {
  const above = [];
  for (;;) {
    while (node !== null) {
      const isBefore = node.key < from;
      if (!isBefore) above.push(node);
      node = isBefore ? node.right : node.left;
    }
    const next = above.pop();
    if (next === undefined || next.key >= to) return;
    yield next;
    node = next.right;
  }
}
