import { PatternError } from './pcre.js';

const placeholder = /%(?:(\d+)\$)?((?:[-+0 ]|'.)*)(\d*)(?:\.(\d+))?(.?)/gs;

/** PHP's `vsprintf`, for `%s` and `%d`. `valueAt` gets the position of each value that the template wants, from 0. */
export function formatReverse(template: string, valueAt: (position: number) => string): string {
  let next = 0;
  return template.replace(
    placeholder,
    (whole, position?: string, flags = '', width = '', precision?: string, kind = '') => {
      if (whole === '%%') return '%';
      if (kind !== 's' && kind !== 'd') {
        throw new PatternError(`has ${whole} in its reverse template. Use %s, %d, or %% for a percent sign.`);
      }
      const value = valueAt(position === undefined ? next++ : Number(position) - 1);
      const [, custom, standard] = /.*(?:'(.)|(?<!')([0 ]))/s.exec(String(flags)) ?? [];
      const [filler, plainFlags] = [custom ?? standard ?? ' ', String(flags).replace(/'./gs, '')];
      if (kind === 's') {
        const text = value.slice(0, precision === undefined ? undefined : Number(precision));
        return plainFlags.includes('-') ? text.padEnd(Number(width), filler) : text.padStart(Number(width), filler);
      }
      const number = BigInt(/^-?\d+/.exec(value)?.[0] ?? 0);
      const sign = number < 0 ? '-' : plainFlags.includes('+') ? '+' : '';
      const digits = String(number < 0 ? -number : number);
      if (plainFlags.includes('-')) return (sign + digits).padEnd(Number(width), filler === '0' ? ' ' : filler);
      return filler === '0'
        ? sign + digits.padStart(Number(width) - sign.length, '0')
        : (sign + digits).padStart(Number(width), filler);
    },
  );
}
