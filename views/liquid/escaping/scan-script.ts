// Follows JavaScript just far enough to tell code from strings, regular expressions and comments.

export interface ScriptState {
  /** `slash` is after a `/` whose meaning the next character decides. */
  mode: 'code' | 'slash' | "'" | '"' | '`' | 'regex' | 'class' | 'line' | 'block';
  /** Whether a `/` here would start a regular expression. */
  expectsValue: boolean;
  /** The name or keyword that is being read. */
  word: string;
  /** Whether a `(` here would start a condition, after which a statement begins. */
  expectsCondition: boolean;
  /** The last few characters, while they can be the start of a longer token. */
  recent: string;
  isEscaped: boolean;
  /** The open `${` (as `$`) and conditions (as `?`), and the brackets within them. */
  brackets: string;
}

export const startOfScript = (): ScriptState => ({
  mode: 'code',
  expectsValue: true,
  word: '',
  expectsCondition: false,
  recent: '',
  isEscaped: false,
  brackets: '',
});

const beforeValues = new Set(
  'await break case continue delete do else in instanceof new of return throw typeof void yield'.split(' '),
);
const beforeConditions = new Set(['if', 'for', 'while', 'with']);
const lineEnd = /[\n\r\u2028\u2029]/;

/** Whether a value here would continue a name, as in `item{{ id }}`. */
export const isInName = ({ word }: ScriptState): boolean => word !== '' && !beforeValues.has(word);

function endLiteral(state: ScriptState): void {
  state.mode = 'code';
  state.expectsValue = false;
}

function scanPunctuation(state: ScriptState, character: string, recent: string): void {
  const { brackets, expectsCondition } = state;
  const innermost = brackets.at(-1);
  state.expectsCondition = false;
  if (character === '/') {
    state.mode = 'slash';
    return;
  }
  if (recent + character === '<!--') {
    state.mode = 'line';
    return;
  }
  state.expectsValue = !/[)\]]/.test(character) && !/^(\+\+|--)$/.test(recent + character);
  if (character === "'" || character === '"' || character === '`') state.mode = character;
  else if (character === '(' && expectsCondition) state.brackets += '?';
  else if ((character === '(' || character === '{') && brackets) state.brackets += character;
  else if (character === ')' || character === '}') {
    state.brackets = brackets.slice(0, -1);
    if (innermost === '$') state.mode = '`';
    if (innermost === '?') state.expectsValue = true;
  } else if ('<!-'.startsWith(recent + character)) state.recent = recent + character;
  else if (/[<+.-]/.test(character)) state.recent = character;
  // `1./2` divides.
  if (character === '.') state.expectsValue = recent === '.';
}

function scanCode(state: ScriptState, character: string, recent: string): void {
  if (/[\w$#\u0080-\uffff]/.test(character) && !/\s/.test(character)) {
    // With its dot, a property is never taken for a keyword.
    state.word = ((state.word || (recent === '.' ? '.' : '')) + character).slice(0, 11);
    return;
  }
  if (state.word) {
    state.expectsValue = beforeValues.has(state.word);
    // As in `for await (`.
    if (state.word !== 'await') state.expectsCondition = beforeConditions.has(state.word);
    state.word = '';
  }
  if (!/\s/.test(character)) scanPunctuation(state, character, recent);
}

function scanLiteral(state: ScriptState, character: string, recent: string): void {
  const { mode } = state;
  if (state.isEscaped) state.isEscaped = character === '\r';
  else if (character === '\\') state.isEscaped = true;
  else if (character === mode || (mode === 'regex' && character === '/')) endLiteral(state);
  else if (mode === '`') {
    if (character === '$') state.recent = '$';
    if (recent + character === '${')
      Object.assign(state, { mode: 'code', expectsValue: true, brackets: `${state.brackets}$` });
  } else if (character === '\n') endLiteral(state);
  else if (mode === 'regex' && character === '[') state.mode = 'class';
  else if (mode === 'class' && character === ']') state.mode = 'regex';
}

/** Decides what a pending `/` is, given that no comment starts with it. */
export function settleSlash(state: ScriptState): void {
  if (state.mode !== 'slash') return;
  state.mode = state.expectsValue ? 'regex' : 'code';
  state.expectsValue = true;
}

export function scanScript(state: ScriptState, character: string): void {
  const { recent } = state;
  state.recent = '';
  if (state.mode === 'slash' && (character === '/' || character === '*')) {
    state.mode = character === '/' ? 'line' : 'block';
    return;
  }
  settleSlash(state);
  if (state.mode === 'code') scanCode(state, character, recent);
  else if (state.mode === 'line') {
    if (lineEnd.test(character)) state.mode = 'code';
  } else if (state.mode === 'block') {
    if (character === '*') state.recent = '*';
    if (recent + character === '*/') state.mode = 'code';
  } else scanLiteral(state, character, recent);
}
