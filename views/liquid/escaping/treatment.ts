// Decides what an output needs in a state, and what the state is after it.
import { isTypeAttribute } from './scan-html.js';
import { isInName, settleSlash } from './scan-script.js';
import type { UrlState } from './scan-url.js';
import { copyOf, nameOf, type Place, type State } from './state.js';
import type { ValueKind } from './value-kinds.js';

/** An output, as far as its escaping depends on it. */
export interface Use {
  readonly kind: ValueKind;
  /** The template's own text right after it, if that is known. */
  readonly following: string;
}

export interface UrlTreatment extends Pick<UrlState, 'isList' | 'isImage'> {
  readonly part: (typeof urlParts)[number];
  /** The template's own text of the scheme, before and after the value. */
  readonly around: readonly (readonly [string, string])[];
}

/** How to print a value: first in its language, then for the attribute or element that carries that. */
export interface Treatment {
  readonly language:
    | 'html'
    | 'text'
    | 'comment'
    | 'cdata'
    | 'attributes'
    | 'refresh'
    | 'script'
    | 'json'
    | 'string'
    | 'regex'
    | 'class'
    | 'scriptComment'
    | 'style'
    | 'styleString'
    | 'page';
  /** The attribute's quote, which is empty for none. Outside attributes there is no such field. */
  readonly quote?: string;
  /** The elements that an end tag in the value would close. */
  readonly elements: string;
  readonly url?: UrlTreatment;
  readonly page?: Treatment;
  readonly isInScriptUrl?: boolean;
  /** The value's first character could complete a token that the text before it began. */
  readonly followsToken?: boolean;
  readonly continuesName?: boolean;
  readonly dropsNewline?: boolean;
  /** The value is all there is of an attribute without quotes. */
  readonly isWholeValue?: boolean;
  /** The element is known to be a refresh. */
  readonly isRefresh?: boolean;
}

/** Why an output cannot be made safe, and the remedy. */
export class Refusal {
  constructor(
    readonly message: string,
    readonly isAboutBranches = false,
  ) {}
}

/** Where branches disagree, the later of these is safe for both. */
const urlParts = ['host', 'start', 'open', 'path', 'root', 'query'] as const;

const schemeEndOf = ({ following }: Use): string => /^[a-z\d+.\t\n\r-]*:/i.exec(following)?.[0] ?? '';
const endsValue = ({ following }: Use): boolean => /^[\t\n\f\r >]/.test(following);

function urlTreatment({ part, lead, isList, isImage }: UrlState, use: Use): UrlTreatment | Refusal {
  if (part === 'unknown')
    return new Refusal("Outputs and text make up this URL's scheme. Join the URL in one variable, and print that");
  if (part === 'data' || part === 'active' || part === 'javascript') {
    if (use.kind === 'raw') return { part: 'path', around: [], isList, isImage };
    return new Refusal('An output stands in a URL whose content a browser may run. Link to an action that sends it');
  }
  return { part, around: part === 'start' ? [[lead, schemeEndOf(use)]] : [], isList, isImage };
}

function tagTreatment({ mode, element }: State, { kind }: Use): Treatment | Refusal {
  if (kind === 'raw' && mode !== 'open') return { language: 'attributes', elements: '' };
  if (mode === 'open' || mode === 'tagName') {
    const other = element.length > 1 ? 'For attributes that you trust, add "| raw"' : 'For a "<" in text, write &lt;';
    return new Refusal(`An output stands in a tag's name. Write each tag out, in an if or a case. ${other}`);
  }
  return new Refusal(
    'An output stands where an attribute\'s name belongs. Write the name out, as in {% if on %}checked{% endif %}, or add "| raw" for attributes that you trust',
  );
}

const scriptLanguages = { regex: 'regex', class: 'class', line: 'scriptComment', block: 'scriptComment' } as const;

function languageOf(state: State): Treatment['language'] {
  const { mode, script, style } = state;
  if (script?.mode === 'code') return state.isJson ? 'json' : 'script';
  if (script) return scriptLanguages[script.mode as keyof typeof scriptLanguages] ?? 'string';
  if (style) return style.mode === 'code' ? 'style' : 'styleString';
  if (mode === 'comment' || mode === 'cdata') return mode;
  if (mode === 'bang' || mode === 'bogus') return 'comment';
  return mode === 'text' ? 'html' : state.page ? 'page' : state.isRefresh ? 'refresh' : 'text';
}

function treatmentIn(before: State, use: Use): Treatment | Refusal {
  const state = copyOf(before);
  const { mode, script, style, attribute, recent } = state;
  if (['open', 'tagName', 'tag', 'name', 'afterName'].includes(mode)) return tagTreatment(state, use);
  const isRaw = use.kind === 'raw';
  if (script) settleSlash(script);
  if ((script ?? style)?.isEscaped && !isRaw)
    return new Refusal('An output follows a backslash, which would undo its escaping. Remove or double the backslash');
  if (attribute.endsWith('?') && !/^(data|aria)-/.test(attribute) && !isRaw)
    return new Refusal(
      "An output is the value of an attribute whose name is not known. Write the attribute's name out",
    );
  // A browser shows the string that such a URL gives as a page.
  if (script && state.url?.lead === '' && !isRaw)
    return new Refusal('An output is the code of a javascript: URL. Pass it to a function, in an event handler');

  const urlState = script ? undefined : (style?.url ?? state.url);
  const url = urlState && urlTreatment(urlState, use);
  const page = state.page && treatmentIn(state.page, use);
  if (url instanceof Refusal) return url;
  if (page instanceof Refusal) return page;
  const isInEntity = mode === 'value' && recent !== '' && (recent !== '&' || url?.part !== 'query');
  const isInComment = mode === 'bang' || (mode === 'comment' && recent !== '');
  return {
    language: languageOf(state),
    quote: mode === 'value' || mode === 'beforeValue' ? state.quote : undefined,
    elements: [mode === 'content' ? state.element : '', state.outer].filter(Boolean).join('|'),
    url,
    page,
    isInScriptUrl: Boolean(script && state.url),
    followsToken: isInEntity || isInComment || state.tail !== '' || Boolean(script?.recent) || style?.word === '*',
    continuesName: script && isInName(script),
    dropsNewline: state.dropsNewline,
    isWholeValue: mode === 'beforeValue' && endsValue(use),
    isRefresh: state.isRefresh && state.type !== '',
  };
}

function mergeUrls(first: UrlTreatment, second: UrlTreatment): UrlTreatment | undefined {
  const parts = [first.part, second.part];
  // The value would be a whole URL on one path, and a part of a query on the other.
  if (parts.includes('query') && parts.includes('start')) return undefined;
  const strictest = urlParts.findLast((part) => parts.includes(part)) ?? 'query';
  const around = [...first.around, ...second.around];
  // `{% if cdn %}https://cdn/{% endif %}{{ path }}` may be a whole URL, which encoding would spoil.
  const part = parts.includes('start') && !parts.includes('open') ? 'start' : strictest;
  const mayBeScheme = parts.includes('open') && part !== 'query';
  const [isList, isImage] = [first.isList || second.isList, first.isImage && second.isImage];
  return { part: mayBeScheme ? 'open' : part, around, isList, isImage };
}

/** One treatment that is right for both, if there is one. */
function merge(first: Treatment, second: Treatment): Treatment | undefined {
  if (first.language !== second.language || first.quote !== second.quote) return undefined;
  if (first.isInScriptUrl !== second.isInScriptUrl || first.isWholeValue !== second.isWholeValue) return undefined;
  const url = first.url && second.url && mergeUrls(first.url, second.url);
  const page = first.page && second.page && merge(first.page, second.page);
  if (((first.url ?? second.url) && !url) || (first.page && !page)) return undefined;
  return {
    ...first,
    url,
    page,
    elements: [...new Set(`${first.elements}|${second.elements}`.split('|'))].filter(Boolean).join('|'),
    followsToken: first.followsToken || second.followsToken,
    continuesName: first.continuesName && second.continuesName,
    dropsNewline: first.dropsNewline && second.dropsNewline,
    isRefresh: first.isRefresh || second.isRefresh,
  };
}

/** Says that branches end in different places. */
export function disagreement(place: Place): Refusal {
  const [first, second = 'another part of it'] = new Set(place.map(nameOf));
  const remedy = 'Close in each branch what it opens, or repeat the whole tag in each';
  return new Refusal(`Branches end in different places: in ${first}, and in ${second}. ${remedy}`, true);
}

/** The one treatment that is right in every state of a place. */
export function treatmentAt(place: Place, use: Use): Treatment | Refusal {
  const treatments = place.map((state) => treatmentIn(state, use));
  const refusals = treatments.filter((it) => it instanceof Refusal);
  if (refusals[0] && (refusals.length === place.length || new Set(place.map(nameOf)).size === 1)) return refusals[0];
  if (refusals[0]) return disagreement(place);
  const [first, ...others] = treatments as Treatment[];
  return others.reduce((all, next) => all && merge(all, next), first) ?? disagreement(place);
}

function passUrl(url: UrlState, use: Use): void {
  if (url.part === 'start' && use.kind === 'base') return;
  if (url.part === 'start' || url.part === 'open') {
    // The check of the value has covered the text up to the colon.
    const endsScheme = schemeEndOf(use) !== '' && (url.part === 'start' || use.kind === 'raw');
    // What follows is then read as it would be after `http`.
    if (endsScheme && use.following.startsWith('://')) return void Object.assign(url, { part: 'start', lead: 'http' });
    url.part = endsScheme ? 'host' : 'open';
  } else if (url.part === 'root') url.part = 'path';
  url.lead = '';
}

/** Returns the state after an output. */
export function afterOutput(before: State, use: Use): State {
  const state = copyOf(before);
  const { mode, script, style } = state;
  state.dropsNewline = false;
  if (mode === 'tag' || mode === 'name' || mode === 'afterName')
    return { ...state, mode: 'name', attribute: `${mode === 'name' ? state.attribute.replace(/\?$/, '') : ''}?` };
  if (mode === 'open') return { ...state, mode: 'text', element: '' };
  if (mode === 'bang') state.mode = 'bogus';
  if (mode === 'beforeValue') Object.assign(state, { mode: 'value' }, endsValue(use) ? {} : { mayBeEmpty: true });
  if (mode !== 'value') state.recent = '';
  if (state.mode === 'value' && isTypeAttribute(state)) state.type = '?';
  if (state.page) state.page = afterOutput(state.page, use);
  if (script) {
    settleSlash(script);
    Object.assign(script, { recent: '', isEscaped: false });
    if (script.mode === 'code') Object.assign(script, { word: '', expectsValue: false, expectsCondition: false });
  }
  if (style) Object.assign(style, { word: '', isEscaped: false });
  const url = style?.url ?? state.url;
  if (url && !script) passUrl(url, use);
  return state;
}

/** Returns the states after a partial or a block, which ends in the kind of place that it starts in. */
export function afterTemplate(before: State): Place {
  const state = afterOutput(before, { kind: 'any', following: '' });
  if (state.script?.mode !== 'code') return [state];
  return [state, { ...state, script: { ...state.script, expectsValue: true } }];
}
