/** Each hybrid engine, and the software engine that it falls back on. */
export const HYBRIDS = [
  ["htm+norec", "norec"],
  ["htm+tl2", "tl2"],
];
