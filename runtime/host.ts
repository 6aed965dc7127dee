// The runtime's one way to its platform. The build for browsers puts platform/web/ in the place of platform/node/.
import type { Platform } from "./platform/platform.js";

export * from "./platform/node/index.js";

type Exactly<P extends Platform & Record<Exclude<keyof P, keyof Platform>, never>> = P;

/** Compiles only if each platform has all of the interface, and nothing else. */
export type Platforms = [
  Exactly<typeof import("./platform/node/index.js")>,
  Exactly<typeof import("./platform/web/index.js")>,
];
