// The build puts this module in place of "typescript". Flags differ between versions, so the compiler has to use the very
// instance that made the program, which only the host has.
import type TypeScript from "typescript";

/** V8 keeps an object with over a thousand properties as a hash table. */
const MEMBERS_A_LINK = 500;

/** A copy whose members V8 takes for constants, as it does those of prototypes. TypeScript's own are getters. */
function constant<T extends object>(source: T): T {
  const members = Object.entries(source);
  let chain: object | null = null;
  for (let start = 0; start < members.length; start += MEMBERS_A_LINK)
    chain = Object.assign(
      Object.create(chain) as object,
      Object.fromEntries(members.slice(start, start + MEMBERS_A_LINK)),
    );
  return Object.create(chain) as T;
}

let current: typeof TypeScript;

export function useTypeScript(instance: typeof TypeScript): void {
  current = constant({ ...instance, SyntaxKind: constant(instance.SyntaxKind), factory: constant(instance.factory) });
}

export { current as default };
