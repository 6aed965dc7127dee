/** The plugin for tsserver. Name it under "plugins" in tsconfig.json: `{ "name": "ts-atomic/editor" }`. */
declare function plugin(modules: { typescript: object }): { create(info: object): object };

export = plugin;
