// The command line.
import { parseArgs } from "node:util";
import { SECTIONS } from "./sections.js";
import { APPLICATIONS } from "./stamp/inputs.js";

export const USAGE = `Usage: npm run bench -- [section ...] [flags]
  --rounds=5       trials for each figure
  --stamp=a,b      only these of ${APPLICATIONS.join(", ")}
  --report         measure nothing: print and plot the saved results
  --docs           measure nothing: put the saved results in docs/
The sections are ${SECTIONS.join(", ")}.`;

const FLAGS = {
  rounds: { type: "string", default: "5" },
  stamp: { type: "string", default: APPLICATIONS.join() },
  report: { type: "boolean" },
  docs: { type: "boolean" },
};

function chosen(names, known, kind) {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`There is no ${kind} "${unknown}".`);
  return [...new Set(names)];
}

export function parseOptions(args) {
  const { values, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
  if (!/^[1-9]\d*$/.test(values.rounds)) throw new Error(`--rounds takes a whole number, not "${values.rounds}".`);
  return {
    ...values,
    sections: chosen(positionals.length > 0 ? positionals : SECTIONS, SECTIONS, "section"),
    applications: chosen(values.stamp.split(","), APPLICATIONS, "application"),
    rounds: Number(values.rounds),
  };
}
