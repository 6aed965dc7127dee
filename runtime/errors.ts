export type AtomicErrorCode =
  | "NOT_COMPILED"
  | "NO_TRANSACTION"
  | "UNSAFE_CALL"
  | "NOT_SHAREABLE"
  | "RECLAIMED"
  | "HEAP_FULL"
  | "TIMEOUT"
  | "DEADLOCK"
  | "CANNOT_BLOCK"
  | "NOT_ISOLATED"
  | "STALLED"
  | "CONTENDED"
  | "BAD_ARGUMENT"
  | "BAD_CONFIG"
  | "BAD_SPAWN"
  | "TERMINATED"
  | "READONLY"
  | "LAYOUT_MISMATCH"
  | "CLASS_NOT_LOADED"
  | "INCOMPATIBLE"
  | "LIMIT"
  | "IRREVOCABLE"
  | "SCHEDULE_FAILED"
  | "NOT_EXPLORED"
  | (string & {});

/** Every refusal of the runtime. One that leaves a transaction has rolled it back. */
export class AtomicError extends Error {
  readonly code: AtomicErrorCode;

  constructor(code: AtomicErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

Object.defineProperty(AtomicError.prototype, "name", { value: "AtomicError", writable: true, configurable: true });

/** Names a value in a message without running any of its code. */
export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "function") return value.name ? `the function ${value.name}` : "a function";
  if (typeof value !== "object" || value === null) return String(value);
  const name: unknown = (Object.getPrototypeOf(value) as object | null)?.constructor?.name;
  return typeof name === "string" && name !== "Object" ? `an instance of ${name}` : "a plain object";
}
