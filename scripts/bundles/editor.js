import { bundle, hostTypeScript } from "./bundle.js";

/** Each has a bundle to itself, since each is handed a TypeScript of its own. */
export async function buildEditorTools() {
  const dir = "dist/transformer";
  for (const name of ["prettier", "eslint"])
    await bundle({ [name]: `build/transformer/hosts/${name}.js` }, { dir }, [hostTypeScript]);
  // tsserver loads plugins with `require`, on whichever Node the editor brings.
  const commonJs = { dir, format: "cjs", entryFileNames: "[name].cjs" };
  await bundle({ editor: "build/transformer/hosts/editor/index.js" }, commonJs, [hostTypeScript]);
}
