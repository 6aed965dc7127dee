// A Rollup plugin. V8 scans all of a module as it loads and keeps the text, at two bytes a character unless all fit in one.
import { minify } from "terser";

export const compact = {
  name: "compact",

  async renderChunk(code) {
    const result = await minify(code, {
      // What V8 inlines and folds depends on the shape of the code, so that stays.
      compress: false,
      // Stack traces show the names of functions and classes, and of the module's variables that they are assigned to.
      mangle: { toplevel: false },
      keep_fnames: true,
      keep_classnames: true,
      // Node prints the line that threw an uncaught error, so lines stay short.
      format: { ascii_only: true, comments: false, max_line_len: 120 },
    });
    return result.code;
  },
};
