import { unescape } from 'node:querystring';
import { type App, ForecourtError } from '../../../../kernel/index.js';
import type { ProxyOptions } from '../../../http/proxy/index.js';
import { option } from '../../../kit/index.js';
import type { CommandInput } from '../../../tools/console/index.js';
import type { LegacyOptions } from '../index.js';
import { type IgnoreRules, ignoreRules } from './ignore-rules.js';
import type { Visit } from './sites.js';
import { pathOnSite } from './urls.js';

/** The command's arguments and the application's config, checked. */
export interface Settings extends Visit {
  /** The origins whose URLs are the site's: the one that both sides see, and PHP's own. */
  readonly origins: readonly URL[];
  readonly paths: readonly string[];
  readonly logs: readonly string[];
  readonly crawls: boolean;
  readonly excluded: readonly string[];
  readonly limit: number;
  readonly rules: IgnoreRules;
  /** Hides the cookie's values in text that is printed. */
  mask(this: void, text: string): string;
}

type Value = CommandInput['options'][string];

const invalid = (message: string): ForecourtError => new ForecourtError('ARGUMENT_INVALID', message);
const listOf = (value: Value): string[] => [value ?? []].flat().map(String);

function numberOf(flag: string, value: Value, usual: number, most: number): number {
  if (value === undefined) return usual;
  if (/^[1-9]\d*$/.test(String(value)) && Number(value) <= most) return Number(value);
  throw invalid(`${flag} got ${JSON.stringify(value)}. Give a whole number from 1 to ${most}.`);
}

function cookieOf(value: Value): string | undefined {
  const cookies = listOf(value).map((it) => it.replace(/^\s*cookie:/i, '').trim());
  if (cookies.every((it) => /^[ -~]+$/.test(it) && it.indexOf('=') > 0)) return cookies.join('; ') || undefined;
  throw invalid("--cookie takes a name and a value in printable ASCII. Write it as in --cookie 'PHPSESSID=abc123'.");
}

/** A page may print the session's id. A short value is hidden only after its name, as it could be any word. */
function maskFor(cookie = ''): (text: string) => string {
  const secrets = cookie
    .split(';')
    .map((pair) => pair.trim())
    .filter(Boolean)
    .map((pair) => (pair.length - pair.indexOf('=') > 6 ? pair.slice(pair.indexOf('=') + 1) : pair))
    .flatMap((secret) => [secret, unescape(secret), encodeURIComponent(secret)])
    .sort((one, other) => other.length - one.length);
  return (text) => secrets.reduce((masked, secret) => masked.replaceAll(secret, '[cookie]'), text);
}

function originOf(value: Value, app: App, php: URL): URL {
  if (value === undefined) {
    const { allowedHosts } = (app.plugins.get('proxy')?.given ?? {}) as ProxyOptions;
    const host = option.list.safeParse(allowedHosts).data?.[0]?.replace('*', 'www');
    return host ? new URL(`${php.protocol}//${host}`) : php;
  }
  const origin = option.origin('').safeParse(value).data;
  if (origin) return new URL(origin);
  throw invalid(`--origin got ${JSON.stringify(value)}. Give a scheme and a host, as in https://www.example.com.`);
}

/** Reads the command's settings, and throws for a mistake before any request is sent. */
export function settingsOf({ args, options }: CommandInput, app: App, baseUrl: string): Settings {
  const legacy = app.plugins.get('legacy')?.given as LegacyOptions | undefined;
  if (!legacy) {
    const message = "There is no PHP site to compare with. Set resources.legacy.url to the address of PHP's server.";
    throw new ForecourtError('CONFIG_INVALID', message);
  }
  const php = new URL(legacy.url);
  const origin = originOf(options.origin, app, php);
  const origins = [origin, php];
  const [logs, crawls, excluded] = [listOf(options.log), options.crawl === true, listOf(options.exclude)];
  if (args.length + logs.length === 0 && !crawls)
    throw invalid('There is nothing to compare. Give URLs such as /news, or --log FILE, or --crawl.');
  if (excluded.includes('')) throw invalid('--exclude got an empty pattern. Give a path such as /admin.');

  const cookie = cookieOf(options.cookie);
  const mask = maskFor(cookie);
  const paths = (args.length + logs.length > 0 ? args : [baseUrl]).map((url) => {
    const path = pathOnSite(url, origins);
    if (path !== undefined) return path;
    throw invalid(
      `${JSON.stringify(mask(url))} is not on ${origin.origin}. Give a path such as /news, or name the site's public address with --origin.`,
    );
  });
  return {
    phpUrl: php.origin,
    origin,
    origins,
    cookie,
    mask,
    paths,
    logs,
    crawls,
    excluded,
    timeout: numberOf('--timeout', options.timeout, 30_000, 3_600_000),
    limit: numberOf('--limit', options.limit, Math.max(200, paths.length), 100_000),
    rules: ignoreRules(listOf(options.ignore)),
  };
}
