// Builds the function that prints a value in one place. The interpreter and compiled code both call it.
import { escapeHtml, Markup, toHtml, toSource, toText } from '../../markup.js';
import { excerptOf, isSafeUrl } from '../../safe-url.js';
import { jsonLiteral, patternContent, scriptLiteral, stringContent, unicodeEscape } from './encode-script.js';
import { isOrdinaryValue, styleEscape, styleName, styleString } from './encode-style.js';
import { type Encode, type Report, replaced, urlEncoder } from './encode-url.js';
import type { Treatment } from './treatment.js';
import type { ValueKind } from './value-kinds.js';

export type Escaper = (value: unknown) => string;

const entity = (character: string): string => `&#${character.charCodeAt(0)};`;
const then =
  (first: Escaper, next: Encode): Escaper =>
  (value) =>
    next(first(value));

function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  return Array.isArray(value) ? value.map(textOf).join('') : toText(value);
}

/** A parser would turn a carriage return into a line feed. */
const htmlText: Encode = (text) =>
  text.includes('\r') ? escapeHtml(text).replaceAll('\r', '&#13;') : escapeHtml(text);

/** Escapes a first letter, digit or sign, which could complete an entity or an end tag that the template began. */
const guarding =
  (escape: Encode): Encode =>
  (text) =>
    text.replace(/^[\w/!#;-]/, escape);

const isScript = ({ language }: Treatment): boolean =>
  ['script', 'json', 'string', 'regex', 'class', 'scriptComment'].includes(language);
const isStyle = ({ language }: Treatment): boolean => language === 'style' || language === 'styleString';

/** Keeps trusted code from ending the elements that it stands in. */
function fenceElements(treatment: Treatment): Encode {
  const { elements, followsToken } = treatment;
  const escape = isScript(treatment) ? unicodeEscape : isStyle(treatment) ? styleEscape : entity;
  const hiding = elements.includes('script') ? '|!--|script[\\s/>]' : '';
  const endTag = new RegExp(`<(?=/(?:${elements})${hiding})`, 'gi');
  // The text before the value may have begun the end tag.
  const rest = new RegExp(`^(?=/?(?:${elements})(?![\\w-])|!?--)[^]`, 'i');
  if (!elements) return (code) => code;
  return (code) => (followsToken ? code.replace(rest, escape) : code).replace(endTag, escape);
}

const wholeAttributes = /^(?:[^"'<>=]|=\s*(?:"[^"]*"|'[^']*'|[^\s"'<>=]+(?![^\s])))*$/;

/** Prints what the author has marked `raw`, which still cannot end its attribute or its element. */
function rawEscaper(treatment: Treatment): Escaper {
  const { language, quote } = treatment;
  const source = then(toSource, fenceElements(treatment));
  if (quote === '') return then(source, (code) => code.replace(/[\t\n\f\r >"']/g, entity));
  if (quote) return then(source, (code) => code.replaceAll(quote, entity));
  if (language === 'attributes')
    return then(source, (code) => (wholeAttributes.test(code) ? code : code.replace(/["'<>=]/g, entity)));
  if (language === 'comment') return then(source, (code) => inComment(code.replaceAll('>', '&gt;'), treatment));
  return language === 'cdata' ? then(source, (code) => code.replaceAll(']]>', ']]]]><![CDATA[>')) : source;
}

/** Dashes at either end could join the template's own to end the comment, and so could an empty value. */
function inComment(html: string, { followsToken }: Treatment): string {
  return html.replace(/^-|[-!]$/g, entity) || (followsToken ? ' ' : '');
}

function scriptEscaper(treatment: Treatment, kind: ValueKind): Escaper {
  const { language, followsToken, continuesName } = treatment;
  if (language === 'script' || language === 'json') {
    const literalOf = language === 'json' ? jsonLiteral : scriptLiteral;
    return (value) => {
      if (continuesName && typeof value === 'string' && /^\d+$/.test(value)) return value;
      const literal = literalOf(value, kind === 'json');
      // `a-{{ b }}` must not become `a--1`.
      return followsToken && literal.startsWith('-') ? ` ${literal}` : literal;
    };
  }
  if (language === 'class') return then(textOf, patternContent);
  // With nothing between them, the slashes would start a comment.
  if (language === 'regex') return (value) => guard(patternContent(textOf(value))) || '(?:)';
  if (language === 'string') return (value) => guard(stringContent(textOf(value)));
  return (value) => guard(stringContent(textOf(value))).replaceAll('*', unicodeEscape) || ' ';

  function guard(code: string): string {
    return followsToken ? guarding(unicodeEscape)(code) : code;
  }
}

function styleValue(text: string, report: Report): string {
  if (isOrdinaryValue(text)) return text;
  report(`${excerptOf(text)} is not an ordinary CSS value, and was escaped. If you trust it, add "| raw"`);
  return styleName(text);
}

/** Checks the URL in a value that may be the whole of a refresh: `5; url=…`. */
function refreshValue(text: string, { isRefresh }: Treatment, report: Report): string {
  const start = (isRefresh ? /^[\d.\s]*[;,]?\s*(url\s*=\s*)?['"]?/i : /^[\d.\s]*[;,]\s*url\s*=\s*['"]?/i).exec(
    text,
  )?.[0];
  const url = text.slice(start?.length);
  return start === undefined || isSafeUrl(url) ? text : start + replaced(url, report);
}

/** Prints a value in the language of its place, before any escaping for HTML. */
function languageEscaper(treatment: Treatment, kind: ValueKind, report: Report): Escaper {
  const { language, url, page, followsToken } = treatment;
  if (page) return escaperFor(page, kind, report);
  if (isScript(treatment)) {
    const code = scriptEscaper(treatment, kind);
    return treatment.isInScriptUrl ? then(code, (text) => text.replaceAll('%', '%25')) : code;
  }
  const text = url ? then(textOf, urlEncoder(url, kind, report)) : textOf;
  if (language === 'refresh') return (value) => refreshValue(text(value), treatment, report);
  if (!isStyle(treatment)) return text;
  const css = then(text, language === 'style' ? (given) => styleValue(given, report) : styleString);
  return followsToken ? then(css, guarding(styleEscape)) : css;
}

function carriedEscaper(treatment: Treatment, kind: ValueKind, report: Report): Escaper {
  const { language, quote, followsToken } = treatment;
  if (kind === 'raw' && language !== 'html') return rawEscaper(treatment);
  if (kind === 'code' && language === 'script' && quote === undefined) {
    const [asCode, asData] = [rawEscaper(treatment), scriptEscaper(treatment, kind)];
    return (value) => (value instanceof Markup ? asCode(value) : asData(value));
  }
  if (language === 'html') return then(kind === 'raw' ? toSource : toHtml, fenceElements(treatment));
  if (language === 'comment') return (value) => inComment(escapeHtml(textOf(value)), treatment);
  // Nothing can be escaped within the section, so the value stands between two.
  if (language === 'cdata') return (value) => `]]>${htmlText(textOf(value))}<![CDATA[`;

  const inner = languageEscaper(treatment, kind, report);
  const isCode = isScript(treatment) || isStyle(treatment);
  if (isCode && quote === undefined) return inner;
  let html = then(inner, htmlText);
  if (quote === '') html = then(html, (text) => text.replace(/[\t\n\f =`]/g, entity));
  return followsToken && !isCode ? then(html, guarding(entity)) : html;
}

/** Whether the engine's usual printing is all that a place needs. */
export const isPlainText = ({ language, elements, dropsNewline }: Treatment): boolean =>
  language === 'html' && !elements.includes('script') && !dropsNewline;

export function escaperFor(treatment: Treatment, kind: ValueKind, report: Report): Escaper {
  const escape = carriedEscaper(treatment, kind, report);
  if (treatment.isWholeValue) return (value) => escape(value) || '""';
  if (treatment.dropsNewline && kind !== 'raw')
    return then(escape, (html) => (/^[\n\r]/.test(html) ? `\n${html}` : html));
  const { language, url, followsToken } = treatment;
  if (language !== 'text' || followsToken || url?.part === 'start' || url?.part === 'open') return escape;
  // Most values in attributes are ids, which need no work.
  return (value) => (Number.isSafeInteger(value) ? `${value as number}` : escape(value));
}
