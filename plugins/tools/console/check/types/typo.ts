import { letters } from '../letters.js';

/** Whether two names differ by one added, dropped or swapped letter. It is stricter than `nearest`, as it decides on a report. */
export function isTypo(name: string, known: string): boolean {
  if (name === known || /\d/.test(name + known)) return false;
  const [a, b] = [letters(name), letters(known)];
  if (a === b) return true;
  if (Math.max(a.length, b.length) < 4 || a === `${b}s` || b === `${a}s`) return false;
  let at = 0;
  while (a[at] === b[at]) at++;
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
  return isSwap || a.slice(at + 1) === b.slice(at) || a.slice(at) === b.slice(at + 1);
}
