export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Half the range, as a share of the median. */
export const spread = (values) => (Math.max(...values) - Math.min(...values)) / 2 / Math.abs(median(values));

/** Of the medians of two series of trials. */
export const ratio = (these, those) => median(these) / median(those);

export const geometricMean = (values) => values.reduce((product, value) => product * value) ** (1 / values.length);

/** One series, from trials that each gave several figures. */
export const series = (trials, part) => trials.map((figures) => figures[part]);
