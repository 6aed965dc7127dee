// results/results.json holds the latest run of each section, with its own date and machine.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, platform } from "node:os";

const FOLDER = new URL("results/", import.meta.url);
const FILE = "results.json";

export const circumstances = () => ({
  date: new Date().toISOString(),
  node: process.versions.node,
  machine: { cpu: cpus()[0]?.model.trim(), cores: availableParallelism(), system: `${platform()} ${process.arch}` },
});

export function savedResults() {
  const path = new URL(FILE, FOLDER);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
}

export function saveFile(name, text) {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(new URL(name, FOLDER), text);
}

export const saveResult = (name, result) => saveFile(FILE, JSON.stringify({ ...savedResults(), [name]: result }));
