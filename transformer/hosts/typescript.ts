// The build puts this module in place of "typescript". Flags differ between versions, so the compiler has to use the very
// instance that made the program, which only the host has.
import type TypeScript from "typescript";

let current: typeof TypeScript;

export function useTypeScript(instance: typeof TypeScript): void {
  // Its members are getters, which would cost a call at each test of a node's kind.
  current = { ...instance };
}

export { current as default };
