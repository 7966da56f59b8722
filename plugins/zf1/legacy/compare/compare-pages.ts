import { createHash } from 'node:crypto';
import { ForecourtError } from '../../../../kernel/index.js';
import { matchesChangingText } from './changing-text.js';
import { jsonTree, parseJson, textTree } from './data-trees.js';
import { diff } from './diff.js';
import { changesInPhp, type Findings } from './findings.js';
import { parseDocument } from './html-document.js';
import { htmlTree } from './html-tree.js';
import type { IgnoreRules } from './ignore-rules.js';
import type { Page } from './page.js';

/** PHP's response, PHP's response to a later request, and Forecourt's. */
export type Pages = readonly [php: Page, again: Page, ours: Page];

const at = (place: string): { place(): string } => ({ place: () => place });

function summaryOf({ bytes }: Page): string {
  return `${bytes.length} bytes, SHA-256 ${createHash('sha256').update(bytes).digest('hex').slice(0, 16)}`;
}

function compareBodies(pages: Pages, { selectors, jsonPaths }: IgnoreRules, findings: Findings): void {
  const [php, again, ours] = pages;
  if (php.format === 'bytes') {
    if (php.bytes.equals(ours.bytes) || again.bytes.equals(ours.bytes)) return;
    if (php.bytes.equals(again.bytes)) return findings.differ(at('body'), summaryOf(php), summaryOf(ours));
    return findings.ignore(at('body'), changesInPhp);
  }
  if (php.format === 'html') {
    const first = htmlTree(parseDocument(php.text), selectors);
    const second = again.text === php.text ? first : htmlTree(parseDocument(again.text), selectors);
    const additions = { phpHtml: php.text, findings };
    return diff(first, second, htmlTree(parseDocument(ours.text), selectors, additions), findings);
  }
  const values = pages.map(({ format, text }) => (format === 'json' ? parseJson(text) : undefined));
  const [first, second, third] = values.includes(undefined)
    ? pages.map(({ text }) => textTree(text))
    : values.map((value) => jsonTree(value, jsonPaths));
  diff(first!, second!, third!, findings);
}

function compareRedirects([php, again, ours]: Pages, findings: Findings): void {
  if (php.redirect === ours.redirect) return;
  if (php.redirect === ours.redirect?.replace(/[?&]return=%2F[^&#]*$/, ''))
    findings.ignore(at('redirect'), "the return parameter of Forecourt's login");
  else if (ours.redirect && matchesChangingText(php.redirect ?? '', again.redirect ?? '', ours.redirect))
    findings.ignore(at('redirect'), changesInPhp);
  else findings.differ(at('redirect'), php.redirect, ours.redirect);
}

/** Compares the status, the redirect, the content type and the body. */
export function comparePages(pages: Pages, rules: IgnoreRules, findings: Findings): void {
  const [php, again, ours] = pages;
  if (php.status !== again.status || php.type !== again.type) {
    const message = `PHP sent ${php.status} ${php.type}, and then ${again.status} ${again.type}. If a GET of this URL changes something, leave it out with --exclude.`;
    throw new ForecourtError('COMPARE_UNSTABLE', message);
  }
  if (php.status !== ours.status) findings.differ(at('status'), `${php.status}`, `${ours.status}`);
  compareRedirects(pages, findings);
  // The bodies of two statuses differ everywhere, and nobody sees the body of a redirect.
  const isRedirect = php.redirect !== undefined && php.status >= 300 && php.status < 400;
  if (php.status !== ours.status || isRedirect || php.status === 204) return;
  if (php.type !== ours.type) findings.differ(at('content type'), php.type || undefined, ours.type || undefined);
  if (php.format === ours.format) compareBodies(pages, rules, findings);
}
