const isoDate = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

/** Parses an ISO date, with or without a time. A time with no zone is in UTC. */
export function parseDate(text: string): Date | undefined {
  const [, day, time = '00:00', zone = 'Z'] = isoDate.exec(text) ?? [];
  // `Date` would read 30 February as a day in March.
  if (!day || new Date(day).getUTCDate() !== Number(day.slice(-2))) return undefined;
  const date = new Date(`${day}T${time}${zone}`);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

/** Formats a date in UTC for an input. A browser blanks a value in any other format. */
export function formatDate(date: Date, control: string): string {
  if (Number.isNaN(date.getTime())) return '';
  const iso = date.toISOString();
  if (control === 'date') return iso.slice(0, 10);
  if (control !== 'datetime-local' && control !== 'time') return iso;
  return iso.slice(control === 'time' ? 11 : 0).replace(/(:00)?\.000Z$|Z$/, '');
}

/** Rewrites what a `datetime-local` input sent in the spelling that the schema's pattern takes. */
export function spellDateTime(text: string, pattern: RegExp | undefined): string {
  const iso = parseDate(text)?.toISOString();
  if (!iso || !pattern) return iso ?? text;
  const spellings = [text, `${text}:00`, iso.replace('.000', ''), iso, `${text}Z`];
  return spellings.find((spelling) => pattern.test(spelling)) ?? text;
}
