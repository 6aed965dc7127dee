import { atomically, irrevocable, onCommit, openNested, orElse, retry } from "ts-atomic";
import { Cell } from "../support/cells.js";

const cell = new Cell();

atomic {
  console.log("before the choice");
  onCommit(() => console.log("commit handler"));
  orElse(
    () => (console.log("first branch"), retry()),
    () => console.log("second branch"),
  );
}

atomic {
  console.log("printed first");
  irrevocable(() => console.log("irrevocable"));
  console.log("printed last");
}

atomic {
  cell.value++;
  console.log("parent");
  openNested(() => {
    onCommit(() => console.log("its commit handler"));
    console.log("open child");
  });
}

try {
  atomically(() => (console.log("waiting"), cell.value === 0 || retry()), { timeoutMs: 1 });
} catch {
  console.log("after the timeout");
}
