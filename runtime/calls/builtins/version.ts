import type { Callable } from "../../marks.js";

/**
 * Does a built-in's work inside a transaction. The arguments that the table lists as callbacks, iterables or contents
 * have been checked or replaced.
 */
export type Version = (native: Callable, receiver: unknown, args: unknown[], place: string | undefined) => unknown;

/** By the names of the table of effects. */
export type Versions = Readonly<Record<string, Version>>;

/** Puts the owner's name before each member's. */
export function membersOf(owner: string, members: Versions): Versions {
  const nameOf = (member: string): string => (member.startsWith("[") ? owner + member : `${owner}.${member}`);
  return Object.fromEntries(Object.entries(members).map(([member, version]) => [nameOf(member), version]));
}
