// node main.js <application> [input] [flags such as -n4] [--threads=2] [--seed=1]
import { commas, printCommits } from "../common/report.js";
import type { Application } from "./harness/application.js";
import { load, NAMES, run } from "./harness/run.js";

function refuse(problem: string): never {
  console.error(problem);
  process.exit(2);
}

const format = (flags: object): string =>
  Object.entries(flags)
    .map(([letter, value]) => `-${letter}${value}`)
    .join(" ");

function usage(name: string, { flags, inputs }: Application): string {
  return [
    `Usage: main.js ${name} [input] [flags] [--threads=2] [--seed=1]`,
    ...Object.entries(flags).map(([letter, meaning]) => `  -${letter}<number>  ${meaning}`),
    "Inputs, of which the first is the default:",
    ...Object.entries(inputs).map(([input, values]) => `  ${input.padEnd(10)}  ${format(values)}`),
  ].join("\n");
}

const [name, ...words] = process.argv.slice(2);
if (!NAMES.includes(name)) refuse(`Name an application: ${NAMES.join(", ")}.`);
const application = await load(name);

const input = words[0] === undefined || words[0].startsWith("-") ? Object.keys(application.inputs)[0] : words.shift()!;
if (!Object.hasOwn(application.inputs, input)) refuse(`There is no input "${input}".\n${usage(name, application)}`);

const flags = { ...application.inputs[input] };
const options: Record<string, number> = { threads: 2, seed: 1 };
for (const word of words) {
  const [, option, whole] = /^--(threads|seed)=([1-9]\d*)$/.exec(word) ?? [];
  const [, letter, value] = /^-([a-z])(\d+(?:\.\d+)?)$/.exec(word) ?? [];
  if (option !== undefined) options[option] = Number(whole);
  else if (letter in flags) flags[letter] = Number(value);
  else refuse(`${word === "--help" ? "" : `Cannot understand "${word}".\n`}${usage(name, application)}`);
}

console.log(`${name} ${format(flags)}, on ${options.threads} ${options.threads === 1 ? "thread" : "threads"}`);
const { ms, summary } = await run(name, flags, options.seed, options.threads);
console.log(`  verified: ${summary}\n  took ${commas(Math.round(ms))} ms`);
printCommits();
