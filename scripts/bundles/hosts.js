import { bundle, hostTypeScript } from "./bundle.js";

export async function buildHosts() {
  await bundle({ tspc: "build/transformer/hosts/tspc.js" }, { dir: "dist/transformer" }, [hostTypeScript]);
}
