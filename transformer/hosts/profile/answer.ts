// Why the program is slow, as far as its transactions tell.
import { Figure } from "../../../runtime/contract/profile.js";
import { blockPhrase, type Cause, causesOf } from "./causes.js";
import { duration, percent, type Phrase, say } from "./phrases.js";
import { sum, type Summary } from "./summary.js";

/** Less than this share of the time in transactions, or of the run, is not what makes it slow. */
const NOTABLE = 0.05;

export interface Answer {
  readonly headline: Phrase;
  readonly detail: Phrase;
  /** Of all blocks, the costliest first. */
  readonly causes: readonly Cause[];
  readonly notes: readonly string[];
}

export function answerFor(summary: Summary): Answer {
  const { blocks, elapsedMs, total } = summary;
  const causes = blocks.flatMap(causesOf).toSorted((a, b) => b.ms - a.ms);
  const notes = summary.isPartial ? ["The profile ran out of room, so some blocks and conflicts are missing."] : [];
  const answer = (headline: Phrase, detail: Phrase): Answer => ({ headline, detail, causes, notes });

  const lostMs = sum(blocks.map((block) => block.lostMs));
  const spentMs = lostMs + total(Figure.UsefulMs);
  if (spentMs === 0) return answer(say`No transaction ran to its end.`, say`The time goes to other code.`);
  const share = `${percent(lostMs / spentMs)} of the ${duration(spentMs)} in transactions was lost`;
  const [worst] = causes;
  if (worst !== undefined && lostMs >= spentMs * NOTABLE && lostMs >= elapsedMs * NOTABLE) {
    const { block, ms, what, advice } = worst;
    return answer(say`${blockPhrase(block)} loses ${duration(ms)} to ${what}.`, say`${share}. ${advice}`);
  }

  const [busiest] = blocks.toSorted((a, b) => b.figures[Figure.UsefulMs] - a.figures[Figure.UsefulMs]);
  if (spentMs >= elapsedMs * NOTABLE * 2) {
    const work = say`the most time in transactions, ${duration(busiest.figures[Figure.UsefulMs])}, goes to ${blockPhrase(busiest)}`;
    return answer(say`Contention is not the problem: ${work}.`, say`${share}.`);
  }
  const [sleepiest] = blocks.toSorted((a, b) => b.figures[Figure.AsleepMs] - a.figures[Figure.AsleepMs]);
  const asleepMs = sleepiest.figures[Figure.AsleepMs];
  return answer(
    say`Transactions are not the problem: they took ${duration(spentMs)} of ${duration(elapsedMs)}.`,
    asleepMs >= elapsedMs * NOTABLE
      ? say`${blockPhrase(sleepiest)} slept for ${duration(asleepMs)} in retry(). Look at the code that it waits for.`
      : say`The time goes to other code, which node --cpu-prof can show.`,
  );
}
