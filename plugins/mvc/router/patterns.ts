import { PatternError, type Translated, translatePcre } from './pcre.js';

export type Requirements = Readonly<Record<string, string | RegExp>>;

/** Translates PCRE, and compiles it once for each of the ways in which a match may end. */
export function compile<Endings extends string[]>(
  pattern: string,
  ...endings: Endings
): [Translated, ...{ [At in keyof Endings]: RegExp }] {
  try {
    const translated = translatePcre(pattern);
    const compiled = endings.map((ending) => new RegExp(`^(?:${translated.source})${ending}`, translated.flags));
    return [translated, ...(compiled as { [At in keyof Endings]: RegExp })];
  } catch (cause) {
    const fault = cause instanceof PatternError ? cause.message : 'it is malformed';
    throw new PatternError(`cannot use the pattern ${pattern}, as ${fault}. Rewrite it, or write a custom route.`, {
      cause,
    });
  }
}

/** The test for a variable, if it has one. The whole value must match. */
export function requirementOf(name: string, reqs: Requirements): RegExp | undefined {
  const requirement = Object.hasOwn(reqs, name) ? reqs[name] : undefined;
  if (typeof requirement === 'string') return compile(requirement, '$')[1];
  return requirement && new RegExp(`^(?:${requirement.source})$`, requirement.flags.replace(/[gmy]/g, ''));
}
