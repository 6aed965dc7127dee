// Nothing needs setting. This only keeps vitest from using the repository's own configuration.
export default {};
