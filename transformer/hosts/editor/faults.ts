import ts from "typescript";

/** Code that is half typed may trip the compiler up. That goes in the server's log, and costs only our part of an answer. */
export function surviving<T>(project: ts.server.Project, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof ts.OperationCanceledException) throw error;
    project.error(`ts-atomic failed: ${error instanceof Error ? error.stack : error}`);
    return undefined;
  }
}
