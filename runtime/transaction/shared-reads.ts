// The shared places that a stretch of an async transaction reads. An engine's own log would leave out those that the
// attempt has written, and what a parent has written can change under a child that is suspended.
import type { Region } from "../engines/region.js";

export interface WordPlace {
  readonly region: Region;
  readonly at: number;
  readonly mask: number;
}

export const sharedReads: (number | WordPlace)[] = [];

export const stretch = {
  /** The handles that the transaction went through. Dropped, they would let the places that it holds be recycled. */
  handles: undefined as Set<unknown> | undefined,
  /** It reached some object by a read that it has forgotten, and so cannot keep alive. */
  hasLostTrack: false,
};

export function retain(handle: unknown): void {
  (stretch.handles ??= new Set()).add(handle);
}
