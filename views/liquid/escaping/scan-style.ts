// Follows CSS just far enough to tell values from strings, URLs and comments.
import { scanUrl, startOfUrl, type UrlState } from './scan-url.js';

export interface StyleState {
  /** `url` is within a `url()` that has no quotes. */
  mode: 'code' | "'" | '"' | 'url' | 'comment';
  /** The name that is being read, or the `/` or `*` that may open or close a comment. */
  word: string;
  isEscaped: boolean;
  url?: UrlState;
}

export const startOfStyle = (): StyleState => ({ mode: 'code', word: '', isEscaped: false });

function scanCode(state: StyleState, character: string, word: string): void {
  if (character === '"' || character === "'") {
    state.mode = character;
    if (word === '@import') state.url = startOfUrl();
  } else if (character === '(' && word === 'url') {
    state.mode = 'url';
    state.url = startOfUrl({ isImage: true });
  } else if (word + character === '/*') state.mode = 'comment';
  else if (character === '/') state.word = '/';
  else if (/[\w@-]/.test(character)) state.word = (word.replace('/', '') + character.toLowerCase()).slice(0, 8);
  else if (word === '@import' && /\s/.test(character)) return void (state.word = word);
  if (word === '@import' && /\w/.test(character)) state.word = character.toLowerCase();
}

export function scanStyle(state: StyleState, character: string): void {
  const { mode, word, url } = state;
  state.word = '';
  if (mode === 'comment') {
    if (character === '*') state.word = '*';
    if (word + character === '*/') state.mode = 'code';
  } else if (state.isEscaped) state.isEscaped = false;
  else if (character === '\\') state.isEscaped = true;
  else if (mode === 'code') scanCode(state, character, word);
  else if (mode === 'url' ? character === ')' : character === mode || character === '\n') {
    state.mode = 'code';
    state.url = undefined;
  } else if (mode === 'url' && (character === '"' || character === "'")) state.mode = character;
  else if (url) scanUrl(url, character);
}
