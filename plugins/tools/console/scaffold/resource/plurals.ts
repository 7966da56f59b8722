const unchanging = /^(sheep|fish|deer|series|species|news|equipment|information|staff|aircraft|data|media|feedback)$/;

const irregular: readonly (readonly [string, string])[] = [
  ['person', 'people'],
  ['child', 'children'],
  ['man', 'men'],
  ['woman', 'women'],
  ['mouse', 'mice'],
  ['quiz', 'quizzes'],
  ['hero', 'heroes'],
  ['potato', 'potatoes'],
  ['tomato', 'tomatoes'],
  ['leaf', 'leaves'],
  ['life', 'lives'],
  ['knife', 'knives'],
  ['shelf', 'shelves'],
  ['analysis', 'analyses'],
  ['movie', 'movies'],
  ['cookie', 'cookies'],
  ['cache', 'caches'],
  ['menu', 'menus'],
  ['alias', 'aliases'],
  ['status', 'statuses'],
  ['bus', 'buses'],
  ['bonus', 'bonuses'],
  ['campus', 'campuses'],
];

function singularOf(word: string): string {
  if (/[^aeiou]{2}ies$|..[^aeiou]ies$/.test(word)) return word.replace(/ies$/, 'y');
  if (/(ss|x|zz|ch|sh)es$/.test(word)) return word.slice(0, -2);
  return word.replace(/(?<=[^siu])s$/, '');
}

function pluralOf(word: string): string {
  if (/[^aeiou]y$/.test(word)) return word.replace(/y$/, 'ies');
  return /(s|x|z|ch|sh)$/.test(word) ? `${word}es` : `${word}s`;
}

/** Returns the singular and the plural of a dashed English name that is given in either. */
export function inflect(dashed: string): [singular: string, plural: string] {
  const start = dashed.slice(0, dashed.lastIndexOf('-') + 1);
  const word = dashed.slice(start.length);
  if (unchanging.test(word)) return [dashed, dashed];
  const regular = singularOf(word);
  const [one, many] = irregular.find((forms) => forms.includes(word)) ?? [regular, pluralOf(regular)];
  return [start + one, start + many];
}
