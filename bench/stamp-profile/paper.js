// Table 4.2 of Chi Cao Minh, "Designing an Effective Hybrid Transactional Memory System" (Stanford, 2008).
// Sets are in 32-byte lines on its lazy HTM. Barriers and retries are its lazy STM's, the retries at 16 threads.
// A figure that could not be read in our copy is left out.
export const PAPER = [
  { application: "bayes", input: "base", readLines: 452, writeLines: 304, reads: 24, retries: 0.59 },
  { application: "genome", input: "base", readLines: 98, writeLines: 15, reads: 32, writes: 2, retries: 0.14 },
  { application: "intruder", input: "base", readLines: 51, writeLines: 20, reads: 71, writes: 16, retries: 3.54 },
  { application: "kmeans", input: "high", readLines: 14, reads: 17, writes: 17, retries: 2.73 },
  { application: "kmeans", input: "low", readLines: 14, reads: 17, writes: 17, retries: 0.89 },
  { application: "labyrinth", input: "base", readLines: 433, writeLines: 458, reads: 35, writes: 36, retries: 0.94 },
  { application: "ssca2", input: "base", readLines: 10, writeLines: 4, reads: 1, writes: 2, retries: 0 },
  { application: "vacation", input: "high", readLines: 130, writeLines: 24, reads: 432, writes: 12, retries: 0 },
  { application: "vacation", input: "low", readLines: 99, writeLines: 22, reads: 287, writes: 8, retries: 0 },
  { application: "yada", input: "base", readLines: 250, writeLines: 142, reads: 256, writes: 108, retries: 2.51 },
];
