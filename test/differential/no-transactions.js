// Stands in for the package where fixtures run as written.
export const shared = () => {};
export const pure = (fn) => fn;
export const atomically = (body) => body();
export const stats = () => ({ commits: {} });

export function atomic(first, ...rest) {
  if (rest.length === 2) return undefined;
  return typeof first === "function" ? first : atomic;
}
