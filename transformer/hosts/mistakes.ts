// How a host tells of a fault that is the user's to mend, as opposed to one of its own.
import { nodeModule } from "./node-modules.js";

const { stripVTControlCharacters } = nodeModule("util");

/** Its message is all there is to say, so nobody prints its stack. */
export class Mistake extends Error {}

function wantsColour({ isTTY }: NodeJS.WriteStream): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return isTTY && !NO_COLOR && TERM !== "dumb";
}

export function print(stream: NodeJS.WriteStream, text: string): void {
  stream.write(wantsColour(stream) ? text : stripVTControlCharacters(text));
}

/** For a tool that will print the error in its own way. */
export const plain = (text: string): string => stripVTControlCharacters(text).trimEnd();
