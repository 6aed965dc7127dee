import { stats } from "ts-atomic";

export const commas = (n: number): string => n.toLocaleString("en-US");

/** The number on the command line, if there is one. */
export function sizeArgument(otherwise: number): number {
  const size = Number(process.argv[2] ?? otherwise);
  if (Number.isInteger(size) && size > 0) return size;
  throw new RangeError(`Expected a number of operations, such as ${otherwise}, but got "${process.argv[2]}".`);
}

export function printCommits(): void {
  const { engine, commits, aborts } = stats();
  console.log(
    `  commits under ${engine}: ${commas(commits.htm)} fast, ${commas(commits.stm)} software, ` +
      `${commas(commits.serial)} serial; ${commas(aborts.conflict + aborts.capacity)} restarts`,
  );
}
