/** What gives an attack away, in any mix of cases. */
export const SIGNATURES: readonly string[] = [
  "/etc/passwd",
  "/etc/shadow",
  "../../",
  "/bin/sh",
  "cmd.exe",
  "<script>",
  "<iframe",
  "javascript:",
  "' or 1=1",
  "; drop table",
  "union/**/select",
  "xp_cmdshell",
  "${jndi:",
  "() { :; };",
  "%n%n%n",
  "<?php",
];

export interface Attack {
  readonly flow: number;
  readonly signature: string;
  /** Where in the flow the signature starts. */
  readonly offset: number;
}

export function detect(flow: number, text: string): Attack | undefined {
  const lowered = text.toLowerCase();
  for (const signature of SIGNATURES) {
    const offset = lowered.indexOf(signature);
    if (offset >= 0) return { flow, signature, offset };
  }
  return undefined;
}
