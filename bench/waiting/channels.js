// Ways to pass numbers from one thread to another. `send` and `receive` each handle `count` of them.
import { MessageChannel } from "node:worker_threads";

const [STATE, ITEM] = [0, 1];
const [EMPTY, FULL] = [0, 1];

function slot(spins) {
  function waitWhile(words, state) {
    for (let i = 0; i < spins && Atomics.load(words, STATE) === state; i++);
    while (Atomics.load(words, STATE) === state) Atomics.wait(words, STATE, state);
  }
  function announce(words, state) {
    Atomics.store(words, STATE, state);
    Atomics.notify(words, STATE);
  }
  return {
    ends: () => Array(2).fill(new Int32Array(new SharedArrayBuffer(8))),
    send(words, count) {
      for (let item = 0; item < count; item++) {
        waitWhile(words, FULL);
        words[ITEM] = item;
        announce(words, FULL);
      }
    },
    receive(words, count) {
      let sum = 0;
      for (let i = 0; i < count; i++) {
        waitWhile(words, EMPTY);
        sum += words[ITEM];
        announce(words, EMPTY);
      }
      return sum;
    },
  };
}

/** Resolves once `listener` has returned true. */
const listen = (port, listener) =>
  new Promise((resolve) => {
    port.on("message", function onMessage(message) {
      if (!listener(message)) return;
      port.off("message", onMessage);
      resolve();
    });
  });

/** A port has no bound of its own. With a capacity of one, each item waits for the last to be acknowledged. */
const messages = (isBounded) => ({
  ends: () => Object.values(new MessageChannel()),
  async send(port, count) {
    let item = 0;
    do port.postMessage(item++);
    while (!isBounded && item < count);
    await listen(port, () => item === count || void port.postMessage(item++));
  },
  async receive(port, count) {
    let [sum, left] = [0, count];
    await listen(port, (item) => {
      sum += item;
      if (--left === 0 || isBounded) port.postMessage(0);
      return left === 0;
    });
    return sum;
  },
});

export const channels = ({ newQueue, putAll, takeAll }) => ({
  SharedQueue: { ends: () => Array(2).fill(newQueue()), send: putAll, receive: takeAll },
  "Atomics.wait and notify": slot(0),
  "The same, spinning first": slot(600),
  "postMessage, acknowledged": messages(true),
  "postMessage, unbounded": messages(false),
});
