import { atomic, shared } from "ts-atomic";

/** Workers take a while to start. Without this, the first could be done before the second began. */
@shared
export class StartingLine {
  constructor(private missing: number) {}

  waitForAll(): void {
    this.arrive();
    // Outside a transaction, each read of a shared field is a transaction of its own, so this sees the others arrive.
    while (this.missing > 0);
  }

  @atomic
  private arrive(): void {
    this.missing--;
  }
}
