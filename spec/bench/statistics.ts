export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}

/** The median of the rounds, with the lowest and the highest. */
export function spreadOf(numbers, decimals) {
  const [middle, lowest, highest] = [median(numbers), Math.min(...numbers), Math.max(...numbers)].map((it) =>
    it.toFixed(decimals),
  );
  return `${middle} (${lowest} to ${highest})`;
}

/** The spread of the rounds' ratios. */
export function ratioOf(values, yardsticks) {
  const ratios = values.map((value, round) => value / yardsticks[round]);
  return spreadOf(ratios, 2);
}
