// Runs one schedule again, and prints each access: npm run replay -- <scenario> <engine> <memory> <schedule> [bug]
import { parseSchedule } from "../../build/runtime/testing/scheduler/schedule.js";
import { buildBundle } from "./bundle.js";
import { Model } from "./model.js";

const [scenario, engine, memory, schedule = "", bug] = process.argv.slice(2);
if (parseSchedule(schedule) === undefined && !/^seed-\d+$/.test(schedule)) {
  console.error("Usage: npm run replay -- <scenario> <engine> <memory> <schedule> [bug], as a failure prints it");
  process.exit(2);
}

const model = new Model(await buildBundle());
const { failure } = await model.check({ scenario, engine, memory, schedule, bug, isTraced: true });
await model.close();
console.log(failure ?? "The run is correct.");
process.exitCode = failure === undefined ? 0 : 1;
