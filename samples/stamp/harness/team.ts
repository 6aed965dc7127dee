import { atomic, retry, shared } from "ts-atomic";

const REPORT_EVERY_MS = 2000;

/** The threads that run one application. */
@shared
export class Team {
  private arrivals = 0;
  private isBrokenUp = false;

  constructor(readonly size: number) {}

  @atomic
  arrive(): void {
    this.arrivals++;
  }

  @atomic
  awaitArrivals(count: number): void {
    if (this.isBrokenUp) throw new Error("Another thread has failed");
    if (this.arrivals < count) retry();
  }

  /** Frees those who wait for a thread that will never come. */
  breakUp(): void {
    this.isBrokenUp = true;
  }
}

/** One thread's part in a team. */
export class Member {
  readonly teamSize: number;
  private meetings = 0;
  private lastReport = performance.now();

  constructor(
    private readonly team: Team,
    readonly index: number,
  ) {
    this.teamSize = team.size;
  }

  /** Returns when every member has called it as often. */
  meet(): void {
    this.team.arrive();
    this.team.awaitArrivals(++this.meetings * this.teamSize);
  }

  /** The start and the end of this member's share of `count` items. */
  share(count: number): [number, number] {
    const boundary = (index: number): number => Math.floor((count * index) / this.teamSize);
    return [boundary(this.index), boundary(this.index + 1)];
  }

  /** Shows how far a long run has come. It reads the clock, so call it at most every few thousand short steps. */
  progress(describe: () => string): void {
    if (this.index !== 0 || performance.now() - this.lastReport < REPORT_EVERY_MS) return;
    this.lastReport = performance.now();
    console.error(`  ${describe()}`);
  }
}
