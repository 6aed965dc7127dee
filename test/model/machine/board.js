// What the threads of a run tell each other outside the simulated heap: the job, the history, deaths and messages.
const EVENTS = "begin enter leave undo read write exposed irrevocable ready end overflow open saw".split(" ");
const EVENT_SIZE = 5;
const MOST_EVENTS = 1 << 14;
const TEXT_BYTES = 1 << 14;

const [EVENT_COUNT, MESSAGE_COUNT, DEATHS, IS_LOADING, JOB_NUMBER, BUSY] = [0, 1, 2, 3, 4, 5];

const shared = (Type, length) => new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));

export const createBoard = () => ({
  words: shared(Int32Array, 8),
  events: shared(Float64Array, MOST_EVENTS * EVENT_SIZE),
  messages: shared(Int32Array, 3 * 256),
  jobText: shared(Uint8Array, TEXT_BYTES),
  errorText: shared(Uint8Array, TEXT_BYTES),
  userBuffer: new SharedArrayBuffer(32),
});

const writeText = (bytes, text) => Buffer.from(bytes.buffer).write(`${text.slice(0, TEXT_BYTES / 4)}\0`);
const readText = (bytes) => Buffer.from(bytes.buffer, 0, bytes.indexOf(0)).toString();

export class Board {
  #job = { number: 0 };

  constructor(parts) {
    Object.assign(this, parts);
  }

  /** Between runs. */
  clear() {
    this.words.fill(0, EVENT_COUNT, JOB_NUMBER);
    this.errorText[0] = 0;
    new Uint8Array(this.userBuffer).fill(0);
  }

  get job() {
    const number = this.words[JOB_NUMBER];
    if (number !== this.#job.number) this.#job = { ...JSON.parse(readText(this.jobText)), number };
    return this.#job;
  }

  set job(job) {
    writeText(this.jobText, JSON.stringify(job));
    this.words[JOB_NUMBER]++;
  }

  /** Whether the threads are to load their modules in this round, or to play. */
  get isLoading() {
    return this.words[IS_LOADING] !== 0;
  }

  set isLoading(value) {
    this.words[IS_LOADING] = value;
  }

  get error() {
    return this.errorText[0] === 0 ? undefined : readText(this.errorText);
  }

  set error(text) {
    if (this.errorText[0] === 0) writeText(this.errorText, text);
  }

  record(thread, event, a, b, time) {
    if (this.words[EVENT_COUNT] === MOST_EVENTS) throw new Error("The transactions go on for ever");
    this.events.set([thread, EVENTS.indexOf(event), a, b, time], this.words[EVENT_COUNT]++ * EVENT_SIZE);
  }

  history() {
    const { events } = this;
    return Array.from({ length: this.words[EVENT_COUNT] }, (_, i) => {
      const at = i * EVENT_SIZE;
      return {
        thread: events[at],
        event: EVENTS[events[at + 1]],
        a: events[at + 2],
        b: events[at + 3],
        time: events[at + 4],
      };
    });
  }

  noteDeath(thread) {
    this.words[DEATHS] |= 1 << thread;
  }

  hasDied(thread) {
    return (this.words[DEATHS] & (1 << thread)) !== 0;
  }

  post(...message) {
    this.messages.set(message, this.words[MESSAGE_COUNT]++ * 3);
  }

  messageCount() {
    return this.words[MESSAGE_COUNT];
  }

  message(index) {
    return this.messages.subarray(index * 3, index * 3 + 3);
  }

  /** The director must not begin a round while a thread is still unwinding from the last. */
  expect(threads) {
    Atomics.store(this.words, BUSY, threads);
  }

  checkOut() {
    if (Atomics.sub(this.words, BUSY, 1) === 1) Atomics.notify(this.words, BUSY);
  }

  awaitAll() {
    for (let busy; (busy = Atomics.load(this.words, BUSY)) !== 0;) Atomics.wait(this.words, BUSY, busy);
  }
}
