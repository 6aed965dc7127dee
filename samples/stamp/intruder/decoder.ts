import { atomic, shared, SharedQueue, SharedSortedMap } from "ts-atomic";

/** Piece number `index` of the `count` into which a flow was cut. */
@shared
export class Packet {
  constructor(
    readonly flow: number,
    readonly index: number,
    readonly count: number,
    readonly text: string,
  ) {}
}

export interface Message {
  readonly flow: number;
  readonly text: string;
}

@shared
class Link {
  constructor(
    readonly packet: Packet,
    public next: Link | undefined,
  ) {}
}

/** The packets of one flow that have come so far, in order. */
@shared
class PacketList {
  private first: Link | undefined;
  private length = 0;

  constructor(private readonly expected: number) {}

  get isComplete(): boolean {
    return this.length === this.expected;
  }

  /** Refuses a repeat, and a packet that disagrees with the others about their number. */
  insert(packet: Packet): boolean {
    if (packet.count !== this.expected) return false;
    let before: Link | undefined;
    let after = this.first;
    while (after !== undefined && after.packet.index < packet.index) {
      before = after;
      after = after.next;
    }
    if (after?.packet.index === packet.index) return false;

    const link = new Link(packet, after);
    if (before === undefined) this.first = link;
    else before.next = link;
    this.length++;
    return true;
  }

  join(): string {
    let text = "";
    for (let link = this.first; link !== undefined; link = link.next) text += link.packet.text;
    return text;
  }
}

/** Puts flows back together from packets that come in any order, to any thread. */
@shared
export class Decoder {
  private readonly unfinished = new SharedSortedMap<number, PacketList>();
  private readonly finished = new SharedQueue<Message>();

  /** The flows that have been begun but not taken. */
  get backlog(): number {
    return this.unfinished.size + this.finished.size;
  }

  /** Returns false, and changes nothing, if the packet is invalid. */
  @atomic
  reassemble(packet: Packet): boolean {
    const { flow, index, count } = packet;
    if (index < 0 || index >= count) return false;

    let list = this.unfinished.get(flow);
    if (list === undefined) {
      if (count === 1) {
        this.finished.put({ flow, text: packet.text });
        return true;
      }
      list = new PacketList(count);
      this.unfinished.set(flow, list);
    }
    if (!list.insert(packet)) return false;
    if (list.isComplete) {
      this.unfinished.delete(flow);
      this.finished.put({ flow, text: list.join() });
    }
    return true;
  }

  @atomic
  takeFinished(): Message | undefined {
    return this.finished.tryTake();
  }
}
