export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}

/** The median of the rounds' ratios, with the lowest and the highest. */
export function ratioOf(values, yardsticks) {
  const ratios = values.map((value, round) => value / yardsticks[round]);
  const [middle, lowest, highest] = [median(ratios), Math.min(...ratios), Math.max(...ratios)].map((it) =>
    it.toFixed(2),
  );
  return `${middle} (${lowest} to ${highest})`;
}
