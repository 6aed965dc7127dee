import atomic from "ts-atomic/vite";

// Without these, a browser gives a page no shared memory. The server that you deploy to must send them too.
const headers = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

export default {
  plugins: [atomic()],
  server: { headers },
  preview: { headers },
};
