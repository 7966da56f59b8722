import * as z from 'zod';
import { option } from '../../kit/index.js';
import { type Policy, quoteKeywords, strictPolicy } from './policy.js';

/** Options of the `securityHeaders` plugin. */
export interface SecurityHeadersOptions {
  /** Headers to add or to override, by name. `false` removes a default header. */
  headers?: Readonly<Record<string, string | false>>;
  /**
   * Sends a Content-Security-Policy: `true` for a strict policy, or directives to change in it. `false` drops a
   * directive.
   */
  csp?: boolean | Readonly<Record<string, boolean | string | readonly string[]>>;
  /** Makes browsers report what the policy would block, without blocking it. */
  reportOnly?: boolean;
}

const defaults = {
  'X-Content-Type-Options': 'nosniff',
  'X-Frame-Options': 'SAMEORIGIN',
  'Referrer-Policy': 'strict-origin-when-cross-origin',
  'Strict-Transport-Security': 'max-age=15552000',
};

const value = z.string().regex(/^[ -~]*$/, "expected a header's value");
const headers = z.record(z.string().regex(/^[\w-]+$/), z.union([value, z.literal(false)])).transform((given) => {
  const all = [...Object.entries(defaults), ...Object.entries(given)];
  // Node keeps headers by their lower-case names, and is quickest with names that have been keys already.
  const byName = Object.fromEntries(all.map(([name, text]) => [name.toLowerCase(), text]));
  return Object.entries(byName).flatMap(([name, text]) => (text ? [{ name, text }] : []));
});

const source = value.regex(/^[^;,]*$/, 'expected sources with spaces between them');
const directives = z.record(
  z.string().regex(/^[a-zA-Z-]+$/),
  z.union([z.boolean(), source, z.array(source).readonly()]),
);

function toPolicy(given: boolean | z.output<typeof directives>): Policy | undefined {
  if (typeof given === 'boolean') return given ? strictPolicy : undefined;
  const policy = { ...strictPolicy };
  for (const [spelt, sources] of Object.entries(given)) {
    const directive = spelt.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    // INI's bare `off` and `none` both arrive empty. A directive with no sources allows nothing, which is the safer reading.
    if (sources === false || sources === '0') delete policy[directive];
    else
      policy[directive] =
        sources === true || sources === '1' ? '' : quoteKeywords([sources].flat().join(' ').split(/ +/));
  }
  return policy;
}

export const securityHeadersOptions = z.strictObject({
  headers: headers.prefault({}),
  csp: z.union([option.flag, directives], 'expected on, or sources by directive').default(false).transform(toPolicy),
  reportOnly: option.flag.default(false),
});
