// Apart from how they are read, so that the types of the plugins need no TypeScript with an API.

export interface Options {
  /** Packages whose functions transactions may call as they are. */
  readonly pure: readonly string[];
  /** Instruments everything that the project exports, for a library that its users call in their transactions. */
  readonly instrumentExports: boolean;
  /** Lists each access as kept or elided, with the reason. */
  readonly explain: boolean;
  /** False keeps every barrier. */
  readonly elide: boolean;
  /** Names each block to the profiler, and loads that. `ts-atomic run --profile` sets it. */
  readonly profile: boolean;
}

/** A bundler's plugin takes the same, and they override those in tsconfig.json. */
export interface BundlerOptions extends Partial<Options> {
  /** The tsconfig file, or its folder. By default it is the nearest to the first source. */
  readonly tsconfig?: string;
}
