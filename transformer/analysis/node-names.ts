// From a declaration in Node's or a browser's types to its name in the table of Node's harmless functions.
import type ts from "typescript";
import { nodeEffects } from "../../runtime/contract/node-effects.js";
import { qualifiedName } from "./library-mark.js";
import type { Origins } from "./origins.js";

/** Interfaces that describe a module, or the static side of a class. */
const OWNERS: Readonly<Record<string, string>> = {
  BufferConstructor: "Buffer",
  Crypto: "crypto",
  HRTime: "process",
  Process: "process",
  PlatformPath: "path",
};

export function nodeName(declaration: ts.Declaration, origins: Origins): string | undefined {
  if (!origins.isHost(declaration)) return undefined;
  const [member, container = ""] = qualifiedName(declaration).split(".").reverse();
  const owner = OWNERS[container] ?? (/^[A-Z]/.test(container) ? container : origins.packageName(declaration));
  if (nodeEffects().has(`new ${member}`)) return member;
  const name = `${owner?.split("/")[0]}.${member}`;
  return nodeEffects().has(name) ? name : undefined;
}
