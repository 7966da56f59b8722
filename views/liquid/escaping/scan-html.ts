// Follows HTML's tokenizer through a template's own text, and hands scripts, styles and URLs to their scanners.
import { decodeHTML, decodeHTMLAttribute } from 'entities/decode';
import { scanScript, startOfScript } from './scan-script.js';
import { scanStyle, startOfStyle } from './scan-style.js';
import { scanUrl, startOfUrl } from './scan-url.js';
import { copyOf, enterValue, inText, languageOfScript, type State } from './state.js';

const blank = /[\t\n\f\r ]/;
const tagEnd = /[\t\n\f\r />]/;
/** Browsers read these as text, or do so when scripts are on. Those that do not, read HTML. */
const fallbackElements = /^(noscript|iframe|noembed|noframes|xmp)$/;

/** Forgets everything but what surrounds the element. */
function reset(state: State, fields: Partial<State> = {}): void {
  const { outer, isForeign, tail, hiding } = state;
  Object.assign(state, inText(), outer ? { outer, isForeign, tail, hiding } : { isForeign }, fields);
}

function endTag(state: State): void {
  const { element, type, isForeign, outer, recent } = state;
  const language = element === 'script' && languageOfScript(type);
  if (recent === '/' && (isForeign || /^(svg|math)$/.test(element))) reset(state);
  else if (language === 'html') reset(state, { outer: outer || element });
  else if (language) reset(state, { mode: 'content', element, script: startOfScript(), isJson: language === 'json' });
  else if (element === 'style') reset(state, { mode: 'content', element, style: startOfStyle() });
  else if (/^(svg|math|\/foreignobject)$/.test(element)) reset(state, { isForeign: true });
  else if (/^(\/svg|\/math|foreignobject)$/.test(element)) reset(state, { isForeign: false });
  else if (isForeign) reset(state);
  else if (element === 'title') reset(state, { mode: 'content', element });
  else if (element === 'textarea') reset(state, { mode: 'content', element, dropsNewline: true });
  else if (element === 'pre') reset(state, { dropsNewline: true });
  else reset(state, fallbackElements.test(element) ? { outer: outer || element } : {});
}

function endAttribute(state: State): void {
  const { element, attribute, type } = state;
  const isDescriptive = element === 'meta' && /^(name|property|itemprop)$/.test(attribute);
  reset(state, { mode: 'tag', element, type: type || (isDescriptive ? attribute : '') });
}

const typeAttributes = new Map(Object.entries({ script: 'type', meta: 'http-equiv', link: 'rel' }));

/** Whether this attribute decides how the element's content, or another attribute, is read. */
export const isTypeAttribute = ({ element, attribute }: State): boolean => typeAttributes.get(element) === attribute;

/** Reads text whose entities are decoded. */
function scanInner(state: State, text: string): void {
  if (state.page) return scanText(state.page, text);
  if (isTypeAttribute(state)) state.type = (state.type + text.toLowerCase()).slice(0, 40);
  if (!state.script && !state.style && !state.url && !state.isRefresh) return;
  for (let at = 0; at < text.length; at++) {
    let character = text.charAt(at);
    if (state.script && state.url && /^%[\da-f]{2}/i.test(text.slice(at, at + 3))) {
      character = String.fromCharCode(Number.parseInt(text.slice(at + 1, at + 3), 16));
      at += 2;
    }
    if (state.script && state.url && /\w/.test(character)) state.url.lead = 'code';
    if (state.script) scanScript(state.script, character);
    else if (state.style) scanStyle(state.style, character);
    else if (state.url) {
      scanUrl(state.url, character);
      if (state.url.part === 'javascript') state.script = startOfScript();
    } else if (state.isRefresh && /(^|[;,\s])url\s*=\s*['"]?$/i.test(text.slice(0, at + 1))) {
      if (!/['"]/.test(text.charAt(at + 1))) Object.assign(state, { isRefresh: false, url: startOfUrl() });
    }
  }
}

function scanTag(state: State, character: string): void {
  const { mode } = state;
  if (character === '>') return endTag(state);
  state.recent = character === '/' ? '/' : '';
  if (mode === 'tagName') {
    if (tagEnd.test(character)) state.mode = 'tag';
    else state.element = (state.element + character.toLowerCase()).slice(0, 16);
  } else if (character === '=' && mode !== 'tag') {
    state.mode = 'beforeValue';
    enterValue(state);
  } else if (character === '/') Object.assign(state, { mode: 'tag', attribute: '' });
  else if (blank.test(character)) state.mode = mode === 'tag' ? 'tag' : 'afterName';
  else {
    state.attribute = ((mode === 'name' ? state.attribute : '') + character.toLowerCase()).slice(0, 24);
    state.mode = 'name';
  }
}

function scanOpening(state: State, character: string): void {
  if (/[a-z]/i.test(character)) {
    state.mode = 'tagName';
    state.element += character.toLowerCase();
  } else if (state.element === '/') reset(state, { mode: character === '>' ? 'text' : 'bogus' });
  else if (character === '/') state.element = '/';
  else if (character === '!') state.mode = 'bang';
  else if (character === '?') state.mode = 'bogus';
  else if (character !== '<') state.mode = 'text';
}

function scanDeclaration(state: State, character: string): void {
  const recent = state.recent + character;
  if (state.mode === 'comment') {
    // `^` marks the comment's start, where `>` and `->` end it too.
    if (/(--!?|\^-?)>$/.test(recent)) reset(state);
    else state.recent = /(\^-|--!|--|-)$/.exec(recent.replace('^--', '--'))?.[0] ?? '';
  } else if (state.mode === 'cdata') {
    if (recent === ']]>') reset(state);
    else state.recent = /\]{1,2}$/.exec(recent)?.[0] ?? '';
  } else if (character === '>') reset(state);
  else if (state.mode === 'bogus') return;
  else if (recent === '--') reset(state, { mode: 'comment', recent: '^' });
  else if (recent === '[CDATA[' && state.isForeign) reset(state, { mode: 'cdata' });
  else if (recent === '-' || '[CDATA['.startsWith(recent)) state.recent = recent;
  else reset(state, { mode: 'bogus' });
}

/** Watches for the end tag of an element that holds no tags. Returns whether this character completed its name. */
function leavesElement(state: State, character: string): boolean {
  const { tail, outer, hiding } = state;
  const element = state.mode === 'content' ? state.element : '';
  if (!outer && !element) return false;
  const next = tail + character.toLowerCase();
  const kept = /^<(!-?|\/?[a-z]{0,8})$/.test(next) ? next : hiding ? /-{1,2}$/.exec(next)?.[0] : '';
  state.tail = character === '<' ? '<' : (kept ?? '');
  if ((element === 'script' && !state.isForeign) || outer === 'script') {
    if (next === '<!--') Object.assign(state, { hiding: hiding || 1, tail: '--' });
    else if (next === '-->') state.hiding = 0;
    else if (hiding === 1 && tail === '<script' && tagEnd.test(character)) state.hiding = 2;
    else if (hiding === 2 && tail === '</script' && tagEnd.test(character)) state.hiding = 1;
  }
  const name = tail.slice(2);
  if (hiding === 2 || !tail.startsWith('</') || !name || !tagEnd.test(character)) return false;
  if (name !== element && name !== outer) return false;
  reset(state, { mode: 'tagName', element: `/${name}`, outer: name === outer ? '' : outer, tail: '', hiding: 0 });
  return true;
}

function scanText(state: State, text: string): void {
  // Text for the language within, held back so that its entities can be decoded whole.
  let held = '';
  const release = (): void => {
    const isValue = state.mode === 'value';
    if (held) scanInner(state, isValue ? decodeHTMLAttribute(held) : state.isForeign ? decodeHTML(held) : held);
    if (held && isValue) state.recent = /&#?\w*$/.exec(state.recent + held)?.[0].slice(0, 2) ?? '';
    held = '';
  };
  for (const character of text) {
    state.dropsNewline = false;
    if (state.mode === 'text' && character !== '<' && !state.outer) continue;
    if (leavesElement(state, character)) held = '';
    if (state.mode === 'beforeValue') {
      if (blank.test(character)) continue;
      state.mode = 'value';
      if (character === '"' || character === "'") {
        state.quote = character;
        continue;
      }
    }
    const { mode, quote, mayBeEmpty } = state;
    if (mode === 'value') {
      state.mayBeEmpty = false;
      if (quote ? character !== quote : !blank.test(character) && character !== '>') held += character;
      else {
        release();
        endAttribute(state);
        if (character === '>') endTag(state);
      }
      if (mayBeEmpty && /[\t\n\f\r "']/.test(character)) return void (state.isAdrift = true);
    } else if (mode === 'content') held += character;
    else if (mode === 'text') state.mode = character === '<' ? 'open' : 'text';
    else if (mode === 'open') scanOpening(state, character);
    else if (mode === 'tagName' || mode === 'tag' || mode === 'name' || mode === 'afterName') scanTag(state, character);
    else scanDeclaration(state, character);
  }
  release();
}

/** Returns the state after some of a template's own text. */
export function afterText(before: State, text: string): State {
  const state = copyOf(before);
  scanText(state, text);
  return state;
}
