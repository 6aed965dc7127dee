// A module hook. It swaps the runtime's bundle for the modules that it was made from, whose logs can be imported.
export async function resolve(specifier, context, next) {
  const resolved = await next(specifier, context);
  return { ...resolved, url: resolved.url.replace("/dist/runtime/", "/build/runtime/") };
}
