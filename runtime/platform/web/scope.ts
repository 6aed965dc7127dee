// The browser's globals, as far as they are used here. The rest of the runtime is compiled without the DOM's types.

export interface Port {
  postMessage(message: unknown, transfer?: Port[]): void;
  onmessage: ((event: { readonly data: unknown }) => void) | null;
  onmessageerror: (() => void) | null;
}

export interface WebWorker {
  postMessage(message: unknown, transfer?: Port[]): void;
  addEventListener(type: "error", listener: (event: Failure) => void): void;
  terminate(): void;
}

/** An `ErrorEvent` or a `PromiseRejectionEvent`. A worker that could not be fetched gives none of these. */
export interface Failure extends Event {
  readonly message?: string;
  readonly error?: unknown;
  readonly reason?: unknown;
}

export interface Delivery extends Event {
  readonly data: unknown;
  readonly ports: readonly Port[];
}

interface Scope extends Pick<EventTarget, "dispatchEvent"> {
  readonly crossOriginIsolated?: boolean;
  readonly WorkerGlobalScope?: unknown;
  readonly MessageChannel: new () => { readonly port1: Port; readonly port2: Port };
  readonly MessageEvent: new (type: string, init: Pick<Delivery, "data" | "ports">) => Delivery;
  readonly navigator?: {
    readonly locks?: { request(name: string, options: { mode: string }, use: () => unknown): Promise<unknown> };
  };
  /** Only Chromium has `memory`, and only on a page. */
  readonly performance: { readonly memory?: { readonly jsHeapSizeLimit: number } };
  addEventListener(type: "message", listener: (event: Delivery) => void): void;
  addEventListener(type: "error" | "unhandledrejection", listener: (event: Failure) => void): void;
  removeEventListener(type: "message", listener: (event: Delivery) => void): void;
  close(): void;
}

export const scope = globalThis as unknown as Scope;

export const isWorker: boolean = scope.WorkerGlobalScope !== undefined;

export const isIsolated: boolean = typeof SharedArrayBuffer === "function" && scope.crossOriginIsolated !== false;
