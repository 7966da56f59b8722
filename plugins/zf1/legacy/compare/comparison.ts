import { setTimeout as sleep } from 'node:timers/promises';
import { ForecourtError } from '../../../../kernel/index.js';
import { urlsInLog } from './access-log.js';
import { comparePages } from './compare-pages.js';
import { type Difference, Findings, type Ignored } from './findings.js';
import { parseDocument } from './html-document.js';
import { linksIn } from './html-tree.js';
import type { Page } from './page.js';
import type { Settings } from './settings.js';
import type { Sites } from './sites.js';
import { isExcluded, looksDestructive, pathOnSite } from './urls.js';

export type Result = 'equal' | 'different' | 'failed' | 'not-ported' | 'skipped';

/** What became of one URL. */
export interface PageResult {
  readonly url: string;
  readonly result: Result;
  /** PHP's status, if the page was compared. */
  readonly status?: number;
  /** Why the page failed or was skipped. */
  readonly reason?: string;
  /** The error code of a failure. */
  readonly code?: string;
  /** The number of differences, of which the first 100 are listed. */
  readonly count: number;
  readonly differences: readonly Difference[];
  readonly ignored: readonly Ignored[];
}

/** The result of a run, which `--json` prints. */
export interface Report {
  /** True if a page was compared, and none differed or failed. */
  readonly ok: boolean;
  readonly php: string;
  readonly origin: string;
  readonly totals: Readonly<Record<Result, number>>;
  readonly notes: readonly string[];
  readonly pages: readonly PageResult[];
}

type Outcome = Pick<PageResult, 'result'> & Partial<PageResult>;

/** How many URLs are looked at for each page of `--limit`, as most may be unported. */
const urlsPerPage = 50;
const clockTick = 1100;

function isUnreachable({ cause }: Error): boolean {
  return /^(ECONNREFUSED|ENOTFOUND|E(HOST|NET)UNREACH)$/.test((cause as NodeJS.ErrnoException | undefined)?.code ?? '');
}

/** Whether two texts differ only in times of day or Unix timestamps. */
function mayBeClock({ php = '', forecourt = '' }: Difference): boolean {
  const withoutTimes = (text: string): string => text.replace(/\d\d?:\d\d:\d\d|\b\d{10}\b/g, '0');
  return php !== forecourt && withoutTimes(php) === withoutTimes(forecourt);
}

/** One run of the command. Pages are asked for one at a time, as PHP locks a session. */
export class Comparison {
  readonly #sites: Sites;
  readonly #settings: Settings;
  readonly #notes: string[] = [];
  /** The paths that the crawl has found. */
  readonly #links = new Set<string>();
  readonly #maxUrls: number;

  constructor(sites: Sites, settings: Settings) {
    this.#sites = sites;
    this.#settings = settings;
    this.#maxUrls = Math.max(settings.limit * urlsPerPage, 10_000);
  }

  /** Compares the pages. `onPage` is called before each, with the number done. */
  async run(onPage: (done: number) => void): Promise<Report> {
    const { limit, mask, phpUrl, origin } = this.#settings;
    const totals = { equal: 0, different: 0, failed: 0, 'not-ported': 0, skipped: 0 };
    const pages: PageResult[] = [];
    const seen = new Set<string>();
    for await (const path of this.#paths()) {
      if (seen.has(path)) continue;
      if (totals.equal + totals.different + totals.failed >= limit || seen.size >= this.#maxUrls) {
        this.#notes.push(`Stopped after ${seen.size} of the URLs. Raise --limit to compare more.`);
        break;
      }
      seen.add(path);
      onPage(pages.length);
      let isPhpDown = false;
      const outcome = await this.#visit(path).catch((error: unknown): Outcome => {
        if (!(error instanceof ForecourtError)) throw error;
        isPhpDown = isUnreachable(error);
        if (isPhpDown && totals.equal + totals.different === 0) throw error;
        return { result: 'failed', reason: mask(error.message), code: error.code };
      });
      pages.push({ url: mask(path), count: 0, differences: [], ignored: [], ...outcome });
      totals[outcome.result]++;
      if (isPhpDown) {
        this.#notes.push('Stopped, as PHP can no longer be reached.');
        break;
      }
    }
    const ok = totals.equal > 0 && totals.different + totals.failed === 0;
    return { ok, php: phpUrl, origin: origin.origin, totals, notes: this.#notes, pages };
  }

  async *#paths(): AsyncGenerator<string> {
    const { paths, logs, origins } = this.#settings;
    yield* paths;
    for (const log of logs) {
      let foreign = 0;
      for await (const url of urlsInLog(log, (note) => this.#notes.push(note))) {
        const path = pathOnSite(url, origins);
        if (path === undefined) foreign++;
        else yield path;
      }
      if (foreign > 0)
        this.#notes.push(`Lines of ${log} for other hosts: ${foreign}. If one is this site, name it with --origin.`);
    }
    // A set's iterator also reaches the links that are added meanwhile.
    yield* this.#links;
  }

  async #visit(path: string): Promise<Outcome> {
    const { excluded, paths } = this.#settings;
    const isNamed = paths.includes(path);
    if (excluded.some((pattern) => isExcluded(path, pattern))) return { result: 'skipped', reason: 'excluded' };
    if (!isNamed && looksDestructive(path)) return { result: 'skipped', reason: 'may log out or delete' };
    const owner = await this.#sites.ownerOf(path);
    if (owner === 'php') return { result: 'not-ported' };
    if (owner === 'file' && !isNamed) return { result: 'skipped', reason: 'a static file' };
    return this.#compare(path);
  }

  async #compare(path: string): Promise<Outcome> {
    const { rules, mask, crawls } = this.#settings;
    // Forecourt is asked in between, so a clock that has moved for it has also moved for PHP.
    const php = await this.#sites.askPhp(path);
    const ours = await this.#sites.askForecourt(path);
    if (!ours) return { result: 'not-ported' };
    const compareWith = (again: Page): Findings => {
      const findings = new Findings(mask);
      comparePages([php, again, ours], rules, findings);
      return findings;
    };
    let findings = compareWith(await this.#sites.askPhp(path));
    if (findings.differences.some(mayBeClock)) {
      // PHP's clock may be another machine's, and then shows itself only a second later.
      await sleep(clockTick);
      const later = compareWith(await this.#sites.askPhp(path));
      if (later.count < findings.count) findings = later;
    }
    if (crawls) for (const page of [php, ours]) this.#addLinks(page, path);
    const { count, differences, ignored } = findings;
    return { result: count > 0 ? 'different' : 'equal', status: php.status, count, differences, ignored };
  }

  #addLinks({ redirect, format, text }: Page, path: string): void {
    const { origin, origins } = this.#settings;
    const links = format === 'html' ? linksIn(parseDocument(text), origin.origin + path) : [];
    for (const url of redirect ? [redirect] : links) {
      const found = pathOnSite(url, origins);
      if (found !== undefined && this.#links.size <= this.#maxUrls) this.#links.add(found);
    }
  }
}
