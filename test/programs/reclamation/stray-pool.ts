// A main thread that never loads ts-atomic.
import { Piscina } from "piscina";

const pool = new Piscina({ filename: new URL("jobs.js", import.meta.url).href, name: "count", maxThreads: 1 });
console.log(await pool.run(undefined));
await pool.destroy();
