import { ForecourtError, type Services } from '../../../kernel/index.js';
import { Markup, type Moment, momentOf, toText } from '../../../views/index.js';
import type { ViewOptions } from '../view/index.js';
import { LocaleHelper } from './helpers.js';

/** Named arguments, which are Intl's options. */
type Options = Record<string, unknown>;
type Formatter<Format> = new (locale: string, options: Options) => Format;

/** An Intl formatter takes far longer to build than to use. */
const formatters = new Map<string, unknown>();
const maxFormatters = 500;

const camelCase = (name: string): string => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

/** The base class of helpers that format a value through Intl. A value of the wrong kind is printed as it is. */
abstract class FormatHelper extends LocaleHelper {
  static override readonly replaceable = true;

  protected formatter<Format>(Class: Formatter<Format>, options: Options): Format {
    const locale = this.locale.replaceAll('_', '-') || 'en';
    const entries = Object.entries(options).map(([name, value]): [string, unknown] => [
      camelCase(name),
      value instanceof Markup ? toText(value) : (value ?? undefined),
    ]);
    const key = JSON.stringify([Class.name, locale, entries]);
    if (formatters.has(key)) return formatters.get(key) as Format;
    try {
      // A locale that Intl lacks gets English, which is the same on every server.
      const format = new Class(Intl.NumberFormat.supportedLocalesOf(locale)[0] ?? 'en', Object.fromEntries(entries));
      if (formatters.size >= maxFormatters) formatters.clear();
      formatters.set(key, format);
      return format;
    } catch (cause) {
      const message = `Intl.${Class.name} cannot use ${JSON.stringify(options)} for "${locale}". Correct this: ${(cause as Error).message}`;
      throw new ForecourtError('ARGUMENT_INVALID', message, { cause });
    }
  }

  protected formatNumber(value: unknown, options: Options): string {
    const format = this.formatter(Intl.NumberFormat, options);
    const text = toText(value).trim();
    // Intl reads decimal text exactly, so a DECIMAL column loses no digit.
    return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,3})?$/i.test(text)
      ? format.format(text as `${number}`)
      : toText(value);
  }
}

/** The `formatNumber` view helper: `{{ 1234.5 | format_number: decimals: 2 }}`. */
export class FormatNumber extends FormatHelper {
  /** Formats a number or decimal text. `decimals` fixes the number of decimal places. */
  direct(value: unknown, { decimals, ...options }: Options = {}): string {
    return this.formatNumber(value, { minimumFractionDigits: decimals, maximumFractionDigits: decimals, ...options });
  }
}

/** The `formatMoney` view helper: `{{ price | format_money: 'EUR' }}`. */
export class FormatMoney extends FormatHelper {
  /** Formats an amount in a currency, which is an ISO 4217 code. */
  direct(value: unknown, currency: unknown, { decimals, ...options }: Options = {}): string {
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    return this.formatNumber(value, { style: 'currency', currency, signDisplay: 'negative', ...digits, ...options });
  }
}

/** The base class of helpers that format a date. */
abstract class DateHelper extends FormatHelper {
  /** The views' time zone. */
  protected readonly timeZone: string;

  constructor(services: Services) {
    super(services);
    this.timeZone = (services.app.plugins.get('view')?.given as ViewOptions | undefined)?.timeZone ?? 'UTC';
  }

  protected read(value: unknown, zone = this.timeZone): Moment | undefined {
    const text = value instanceof Markup ? toText(value) : value;
    // `Date.parse` finds a date in almost any text that has a number.
    const isDate = typeof text !== 'string' || /^(now$|today$|\d+$|\d{4}-\d\d|\w{3}, \d)/.test(text);
    return isDate ? momentOf(text, zone) : undefined;
  }
}

/** The `formatDate` view helper: `{{ boat.launched | format_date: date: 'long', time: 'short' }}`. */
export class FormatDate extends DateHelper {
  /** Formats a date. `date` and `time` are each `short`, `medium`, `long` or `full`. */
  direct(value: unknown, given: Options | string = {}): string {
    const named: Options = typeof given === 'string' ? { date: given } : given;
    const { date, time, time_zone: zone, ...fields } = named;
    const isPlain = !time && Object.keys(fields).length === 0;
    const timeZone = toText(zone) || this.timeZone;
    const options = { dateStyle: date ?? (isPlain ? 'medium' : undefined), timeStyle: time, timeZone, ...fields };
    const format = this.formatter(Intl.DateTimeFormat, options);
    const moment = this.read(value, timeZone);
    if (!moment) return toText(value);
    if (time === 'long' || time === 'full' || 'time_zone_name' in fields) return format.format(moment.instant);
    // Formatting the clock time in UTC keeps one that the zone skips when its clocks go forward.
    const clockTime = moment.instant + moment.offset * 60_000;
    return this.formatter(Intl.DateTimeFormat, { ...options, timeZone: 'UTC' }).format(clockTime);
  }
}

const day = 86_400;
const secondsIn = { year: 365 * day, month: 30.42 * day, week: 7 * day, day, hour: 3600, minute: 60, second: 1 };

/** The `timeAgo` view helper: `{{ comment.created | time_ago }}`. */
export class TimeAgo extends DateHelper {
  /** Says how far a date is from now, or from the date `from`, in the largest whole unit: "3 days ago", "in 2 hours". */
  direct(value: unknown, { from = 'now', ...options }: Options = {}): string {
    const [moment, origin] = [this.read(value), this.read(from)];
    if (!moment || !origin) return toText(value);
    const seconds = Math.round((moment.instant - origin.instant) / 1000);
    const [unit, size] = Object.entries(secondsIn).find(([, it]) => Math.abs(seconds) >= it) ?? ['second', 1];
    // "Yesterday" and "last year" speak of the calendar, which elapsed time does not tell. Only "now" is a word.
    const format = this.formatter(Intl.RelativeTimeFormat, { numeric: seconds === 0 ? 'auto' : 'always', ...options });
    return format.format(Math.trunc(seconds / size), unit as Intl.RelativeTimeFormatUnit);
  }
}
