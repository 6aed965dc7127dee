// node trial.js <specifier> [transfer module]: prints the milliseconds of an import, and the resident bytes after it
// and after one transaction on ordinary data.
import { pathToFileURL } from "node:url";

const [specifier, module] = process.argv.slice(2);
const start = performance.now();
await import(specifier);
const ms = performance.now() - start;

if (module !== undefined) {
  const { transfer } = await import(pathToFileURL(module));
  const { accounts } = transfer({ accounts: [{ balance: 1 }, { balance: 0 }] }, 0, 1, 1);
  if (accounts[1].balance !== 1) throw new Error("The transfer was not made");
}
const bytes = process.memoryUsage.rss();
console.log(JSON.stringify({ ms, bytes }));
