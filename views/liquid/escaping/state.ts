import { type ScriptState, startOfScript } from './scan-script.js';
import { type StyleState, startOfStyle } from './scan-style.js';
import { startOfUrl, type UrlState } from './scan-url.js';

/** What a browser knows at one point of a page, as far as escaping depends on it. */
export interface State {
  /**
   * `open` is after `<` or `</`, `bang` after `<!`, and `bogus` in a doctype or the like. `tag` is between attributes.
   * `content` is in an element that holds no tags, such as a script.
   */
  mode:
    | 'text'
    | 'open'
    | 'tagName'
    | 'tag'
    | 'name'
    | 'afterName'
    | 'beforeValue'
    | 'value'
    | 'content'
    | 'bang'
    | 'comment'
    | 'bogus'
    | 'cdata';
  /** The element whose tag or content this is. An end tag's starts with a slash. */
  element: string;
  /** A `?` in it stands for raw output. */
  attribute: string;
  /** The quote around the attribute's value, if it has one. */
  quote: string;
  /** A script's `type`, or a meta element's `http-equiv`. */
  type: string;
  /** The last few characters, while they can be the start of a longer token. */
  recent: string;
  /** The last `<` and what follows it, while that can become an end tag or a comment. */
  tail: string;
  /** An element around this point that a browser may read as text up to its end tag, such as `noscript`. */
  outer: string;
  /** In a script: 1 after `<!--`, and 2 after a `<script` in that, where `</script>` does not end the element. */
  hiding: 0 | 1 | 2;
  /** Within `svg` or `math`. */
  isForeign: boolean;
  /** Right after a start tag that swallows a line break. */
  dropsNewline: boolean;
  /** In a value without quotes that only outputs have filled. */
  mayBeEmpty: boolean;
  /** A blank has followed such a value, so the next attribute could become the value. */
  isAdrift: boolean;
  /** In a meta element's `content`, before any `url=`. */
  isRefresh: boolean;
  isJson: boolean;
  script?: ScriptState;
  style?: StyleState;
  url?: UrlState;
  /** The page in a `srcdoc`. */
  page?: State;
}

/** Every state that a point of a template can be in, depending on the branches that lead to it. */
export type Place = readonly State[];

/** With every field there, in one order, equal states have equal keys. */
export const inText = (): State => ({
  mode: 'text',
  element: '',
  attribute: '',
  quote: '',
  type: '',
  recent: '',
  tail: '',
  outer: '',
  hiding: 0,
  isForeign: false,
  dropsNewline: false,
  mayBeEmpty: false,
  isAdrift: false,
  isRefresh: false,
  isJson: false,
  script: undefined,
  style: undefined,
  url: undefined,
  page: undefined,
});

export function copyOf(state: State): State {
  const { script, style, url, page } = state;
  return {
    ...state,
    script: script && { ...script },
    style: style && { ...style, url: style.url && { ...style.url } },
    url: url && { ...url },
    page: page && copyOf(page),
  };
}

export const inScript = (): State => ({ ...inText(), mode: 'content', script: startOfScript() });
export const inStyle = (): State => ({ ...inText(), mode: 'content', style: startOfStyle() });

export function union(...places: Place[]): Place {
  const states = places.flat();
  return states.length < 2 ? states : [...new Map(states.map((state) => [JSON.stringify(state), state])).values()];
}

/** Text that is the same for equal places. */
export const keyOf = (place: Place): string =>
  place
    .map((state) => JSON.stringify(state))
    .sort()
    .join();

/** What a script of this type holds. Anything but JavaScript and JSON is taken to be a template of HTML. */
export function languageOfScript(given: string): 'script' | 'json' | 'html' {
  const type = given.replace(/;.*/s, '').trim();
  if (/^(importmap|speculationrules)$|json$/.test(type)) return 'json';
  // Consent managers and Partytown run scripts whose type the browser ignores.
  return /^(module|text\/plain)?$|\?|(java|ecma|j|live|type)script|babel|jsx|partytown/.test(type) ? 'script' : 'html';
}

const urlAttributes = new Set(
  'action background cite codebase formaction href icon longdesc manifest poster profile src usemap'.split(' '),
);

/** Sets the language of the attribute value that starts here. */
export function enterValue(state: State): void {
  const { element, attribute } = state;
  if (/^(data|aria)-/.test(attribute)) return;
  const name = attribute.replace(/^.*\?|^xlink:/, '');
  const isImage = /^(img|image|source|input)$/.test(element) || /^(poster|background|imagesrcset)$/.test(name);
  const isAnimated = /^(set|animate)$/.test(element) && /^(to|from|values)$/.test(name);
  if (name.startsWith('on')) state.script = startOfScript();
  else if (name === 'style') state.style = startOfStyle();
  else if (name === 'srcdoc') state.page = inText();
  else if (/^(srcset|imagesrcset|ping)$/.test(name) || isAnimated) state.url = startOfUrl({ isList: true, isImage });
  else if (urlAttributes.has(name) || name === 'xml:base' || (name === 'data' && element === 'object'))
    state.url = startOfUrl({ isImage: isImage || (element === 'link' && state.type.includes('icon')) });
  else if (element === 'meta' && name === 'content' && /^(refresh|\?)?$/.test(state.type)) state.isRefresh = true;
}

const scriptPlaces: Readonly<Record<string, string>> = {
  "'": 'a single-quoted string in ',
  '"': 'a double-quoted string in ',
  '`': 'a template literal in ',
  regex: 'a regular expression in ',
  class: 'a character class in ',
  line: 'a line comment in ',
  block: 'a comment in ',
  comment: 'a comment in ',
};

function carrierOf({ mode, quote, element, script, style, url, page }: State): string {
  if (mode === 'content') return script ? 'a script' : style ? 'a style' : `a ${element} element`;
  const kind = url ? 'URL attribute' : script ? 'event handler' : style ? 'style attribute' : 'attribute';
  return `${quote === '' ? 'an unquoted' : quote === '"' ? 'a double-quoted' : 'a single-quoted'} ${page ? 'srcdoc' : kind}`;
}

/** Names a state for messages. States of one name differ only in details that a partial may change. */
export function nameOf(state: State): string {
  const { mode, script, style, page } = state;
  if (mode === 'text') return state.outer === 'script' ? 'a script that holds a template' : 'text';
  if (mode === 'comment') return 'a comment';
  if (mode === 'bang' || mode === 'bogus') return 'a declaration';
  if (mode === 'cdata') return 'a CDATA section';
  if (mode === 'open') return "a tag's name";
  if (mode !== 'content' && mode !== 'value' && mode !== 'beforeValue') return 'a tag';
  if (page) return `${nameOf(page)} in ${carrierOf(state)}`;
  const inner = style?.url ? 'a URL in ' : (scriptPlaces[script?.mode ?? style?.mode ?? ''] ?? '');
  return (script?.brackets.includes('$') ? 'a ${} in ' : '') + inner + carrierOf(state);
}
