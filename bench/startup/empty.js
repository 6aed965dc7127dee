// What the control imports in place of the runtime.
export {};
