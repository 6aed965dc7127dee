// Sources for every host that has to tell a block from what only looks like one. Prettier leaves them as they are.

/** Each block counts once and is then undone, so the program prints 0 only if every one was found. */
export const POSITIONS = `export const state = { count: 0 };

function fail(): never {
  state.count++;
  throw new Error("undo");
}

const attempts: ((flag: boolean) => unknown)[] = [
  (flag) => {
    if (flag) atomic {
      fail();
    } else atomic {
      fail();
    }
  },
  (flag) => {
    do atomic {
      fail();
    } while (flag);
  },
  (flag) => {
    outer: atomic {
      if (flag) break outer;
      fail();
    }
  },
  (flag) => {
    for (const each of [flag]) atomic {
      if (each) continue;
      fail();
    }
  },
  (flag) => {
    switch (flag) {
      case true:
        atomic {
          if (flag) fail();
        }
        break;
    }
  },
  (flag): number => {
    let assigned: number;
    // Before.
    atomic {
      // Inside.
      assigned = 1;
      atomic {
        if (flag) fail();
      }
    } // After.
    atomic {
      return assigned;
    }
  },
];

export const größe = {
  zähle(flag: boolean): string {
    return \`\${((): string => {
      if (flag) atomic {
        return fail();
      } else atomic {
        return fail();
      }
    })()}; atomic { in a template }\`;
  },
  letzte: [1],
};

for (const attempt of [...attempts, (flag: boolean) => größe.zähle(flag)]) {
  for (const flag of [true, false]) {
    try {
      attempt(flag);
    } catch {
      continue;
    }
  }
}
console.log(state.count, größe.zähle.toString().includes("; atomic { in a template }"));
`;

export const POSITIONS_PRINT = "0 true\n";

/** With each brace on a line of its own, where TypeScript itself sees no syntax error. */
export const NEXT_LINE = POSITIONS.replace(/^( *)(.*atomic) \{$/gm, "$1$2\n$1{");

/** No block at all. */
export const LOOK_ALIKES = `// atomic { in a comment }
/* atomic { in another } */
export const texts = ["atomic { }", \`atomic { \${1} } atomic {\`, /atomic {1}/.source];

export namespace classes {
  export class atomic {}
  export class Derived extends atomic {}
  export class Implementer implements atomic {}
  export function make(): atomic {
    return new atomic();
  }
}

export namespace interfaces {
  export interface atomic {
    size: number;
  }
}

export namespace enums {
  export enum atomic {
    One,
  }
}

export namespace atomic {
  export const size = 1;
}

export function variables(): number {
  let atomic = 4;
  atomic: {
    if (atomic > 0) break atomic;
    atomic = 0;
  }
  atomic /= 2;
  const record = { atomic };
  {
    return record.atomic / atomic;
  }
}

console.log(texts.join(), variables());
`;

export const LOOK_ALIKES_PRINT = "atomic { },atomic { 1 } atomic {,atomic {1} 1\n";

/** Needs `"jsx": "preserve"`. The parser recovers from these blocks so badly that it takes the JSX text for code. */
export const WITH_JSX = `export const state = { count: 0 };

export const view = {
  render: (flag: boolean) => (
    <p
      onClick={() => {
        if (flag) atomic {
          state.count++;
        } else atomic {
          state.count--;
        }
      }}
    >
      atomic {state.count}; atomic {state.count}
    </p>
  ),
};
`;

export const JSX_TYPES = "declare namespace JSX { interface IntrinsicElements { [name: string]: object } }\n";

export const countOf = (text, word = "atomic") => text.split(word).length - 1;
