export function read(array: object, key: number | string): unknown;
export function write(array: object, key: number | string, value: unknown): unknown;
export function doubled(array: object): number[];
export function visit(collection: object): void;
