// What a simulated thread does, in a few characters. test/programs/model/scripts.ts runs it.
//
//   r0  w0     Reads or writes a variable, from 0 to 3. Each write has a value of its own.
//   [ ... ]    An atomic block.
//   ?0         Retries until the variable is not 0.
//   open3      Writes the variable in openNested().
//   throw      Leaves the innermost block by an exception.
//   look       Calls vouched code, which may act on what has been read.
//   soft       Leaves the fast path.
//   serial     Becomes irrevocable.
//   collect    Between blocks: the next one begins with a collection.
//   pad        Between blocks: a commit that takes a quarter of the trail.

const ON_VARIABLES = { r: "read", w: "write", "?": "await", open: "open" };
const OTHERS = ["throw", "look", "soft", "serial", "collect", "pad"];

export function parseScript(text, thread = 0) {
  const open = [[]];
  let value = (thread + 1) * 100;
  for (const token of text.match(/[[\]]|[^\s[\]]+/g) ?? []) {
    const [, name, variable] = /^(\D+)([0-3])$/.exec(token) ?? [];
    if (token === "[") open.push([]);
    else if (token === "]") open.at(-2).push({ op: "block", steps: open.pop() });
    else if (name in ON_VARIABLES) open.at(-1).push({ op: ON_VARIABLES[name], variable: +variable, value: ++value });
    else if (OTHERS.includes(token)) open.at(-1).push({ op: token });
    else throw new Error(`The script "${text}" has no meaning at ${token}`);
  }
  return open[0];
}
