const tokensOf = (text: string): string[] => text.match(/[\p{L}\p{N}]+(?:\.\d+)?|./gsu) ?? [];
const isWord = (token = ''): boolean => /^[\p{L}\p{N}]/u.test(token);

function lineMatches(first: string, second: string, text: string): boolean {
  if (text === first || text === second) return true;
  if (first === second) return false;
  const [one, other, tokens] = [tokensOf(first), tokensOf(second), tokensOf(text)];

  // A clock, a counter or a hexadecimal token: the words around each stay as they are.
  const isNumberChange = (token: string, at: number): boolean =>
    isWord(token) && isWord(other[at]) && /\d/.test(token + other[at]);
  if (one.length === other.length && one.every((token, at) => token === other[at] || isNumberChange(token, at))) {
    const fits = (token: string, at: number): boolean =>
      token === other[at] ? token === tokens[at] : isWord(tokens[at]);
    if (tokens.length === one.length) return one.every(fits);
    // One changed word may be a Base64 token, which can have punctuation the next time.
    if (one.filter((token, at) => token !== other[at]).length > 1) return false;
  }

  const shorter = Math.min(one.length, other.length);
  let [head, tail] = [0, 0];
  while (head < shorter && one[head] === other[head]) head++;
  while (head + tail < shorter && one.at(-1 - tail) === other.at(-1 - tail)) tail++;
  const [start, end] = [one.slice(0, head).join(''), one.slice(one.length - tail).join('')];
  const leastMiddle = head + tail < shorter ? 1 : 0;
  if (text.length < start.length + leastMiddle + end.length) return false;
  // What is one token in both of PHP's versions cannot stand for a phrase.
  const hasSpace = (version: string): boolean => /\s/.test(version.slice(start.length, version.length - end.length));
  return text.startsWith(start) && text.endsWith(end) && (hasSpace(first) || hasSpace(second) || !hasSpace(text));
}

/** Whether `text` differs from PHP's two versions only where those differ from each other. */
export function matchesChangingText(first: string, second: string, text: string): boolean {
  const [one, other, lines] = [first.split('\n'), second.split('\n'), text.split('\n')];
  if (one.length !== other.length) return lineMatches(first, second, text);
  return lines.length === one.length && lines.every((line, at) => lineMatches(one[at]!, other[at]!, line));
}
