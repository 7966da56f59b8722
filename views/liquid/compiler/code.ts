// JavaScript source is built only from the pieces below, so no text of a template can become code.

const source = Symbol('source');

/** A piece of JavaScript. Only this file can make one. */
export interface Code {
  readonly [source]: string;
}

/** The one way in which a template's names and literals reach the source. */
export function quote(value: string | number): Code {
  return { [source]: JSON.stringify(value) };
}

/** Joins the compiler's own source text with other pieces. A list is joined with commas. */
export function js(strings: TemplateStringsArray, ...pieces: (Code | readonly Code[])[]): Code {
  let text = strings[0] ?? '';
  for (const [at, piece] of pieces.entries())
    text += (source in piece ? piece[source] : piece.map(sourceOf).join(', ')) + (strings[at + 1] ?? '');
  return { [source]: text };
}

export function lines(pieces: readonly Code[]): Code {
  return { [source]: pieces.map(sourceOf).join('\n') };
}

function sourceOf(code: Code): string {
  return code[source];
}

/** Runs code as the body of a function, which has the members of `scope` as its variables. */
export function evaluate(code: Code, scope: object): unknown {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- making code is this file's job
  const run = new Function(
    'scope',
    `'use strict'; const { ${Object.keys(scope).join(', ')} } = scope;\n${code[source]}`,
  );
  return (run as (scope: object) => unknown)(scope);
}

/** Whether the process may run generated code. `--disallow-code-generation-from-strings` forbids it. */
export function canEvaluate(): boolean {
  try {
    return evaluate(js`return true;`, {}) === true;
  } catch {
    return false;
  }
}
