// Escaping by context. A template is parsed anew for each place that it starts in, and each copy gets its own escapers.
import {
  BlockTag,
  IncludeTag,
  LayoutTag,
  type Liquid,
  LiquidError,
  type Template as Node,
  RenderTag,
  type Token,
} from 'liquidjs';
import { ForecourtError } from '../../../kernel/index.js';
import type { EscapingFinding, EscapingReport } from '../../engine.js';
import { type Format, formatOf } from '../../format.js';
import { onceAMinute } from '../../once-a-minute.js';
import type { Template } from '../../template-sources.js';
import type { CacheTag } from '../cache-tag.js';
import { Describer } from '../compiler/describe.js';
import { partsIn } from '../references.js';
import { keyed, type KeyedPlace, placeBlock, placeSuper, textPlace } from './blocks.js';
import { escaperFor, isPlainText } from './escapers.js';
import { type Fault, Flow, type Opening, type Site } from './flow.js';
import { noteFor } from './notes.js';
import { setEscaper } from './rewrite.js';
import { inScript, inStyle } from './state.js';
import { Refusal, treatmentAt } from './treatment.js';

export interface EscapingSetting {
  readonly liquid: Liquid;
  /** The tags as they were before the application could replace any. */
  readonly ownTags: Liquid['tags'];
  /** Returns a new parse tree. */
  parse(this: void, template: Template): Node[];
  find(this: void, kind: 'partials' | 'layouts', name: unknown, currentFile: string | undefined): Template;
  /** Logs a value that was replaced. */
  readonly log: ((message: string) => void) | undefined;
}

/** A template or a block's body, made ready for one place. */
interface Version {
  readonly template: Template;
  readonly nodes: Node[];
  readonly faults: Fault[];
  /** The outputs that need more than HTML escaping. */
  readonly notes: Fault[];
  /** The outputs that print their value as JSON. */
  readonly json: Token[];
  /** The partials, layouts and blocks that it is known to print. */
  readonly uses: Version[];
  /** Where its blocks print. */
  readonly blocks: [name: string, at: KeyedPlace][];
  readonly at: KeyedPlace;
  /** Whether it and all that it prints are known to have no faults. */
  isSound?: boolean;
}

const scriptPlace = keyed([inScript()]);
const stylePlace = keyed([inStyle()]);
/** Text, JSON and XML have no places, and keep the escaping of their format. */
const nowhere = keyed([]);

function startOf({ name, text }: Template, format: Format): KeyedPlace {
  if (/\.m?js(\.liquid)?$/.test(name) && format !== 'json') return scriptPlace;
  if (/\.css(\.liquid)?$/.test(name) && format !== 'json') return stylePlace;
  const isXml = /^(\s|\{%[^%]*%\})*(\{\{\s*['"])?<\?xml\s/.test(text) && !/<(html|svg)\b/i.test(text);
  return format !== 'html' || isXml || /\.(xml|rss|atom|csv|tsv|ics|vcf)(\.liquid)?$/.test(name) ? nowhere : textPlace;
}

/** A version, and all that it prints. */
function reach(version: Version, found = new Set<Version>()): Set<Version> {
  if (found.has(version)) return found;
  found.add(version);
  for (const used of version.uses) reach(used, found);
  return found;
}

function findingOf({ file }: Template, { token, message }: Fault): EscapingFinding {
  const [line = 1, column = 1] = token.getPosition();
  return { file, line, column, message };
}

/** Separates a file from the number of a place, in what a tag tells the loader of partials. */
const separator = '\0';
/** How deep partials are followed before rendering. Deeper ones are prepared when they are reached. */
const maxDepth = 12;

export class ContextualTemplates {
  readonly #setting: EscapingSetting;
  readonly #describer: Describer;
  readonly #versions = new WeakMap<Template, Map<string, Version>>();
  readonly #roots = new WeakMap<Template, Partial<Record<Format, Node[]>>>();
  readonly #places: KeyedPlace[] = [];
  #depth = 0;

  constructor(setting: EscapingSetting) {
    this.#setting = setting;
    this.#describer = new Describer(setting.liquid, setting.ownTags);
  }

  /** The nodes of a template that is rendered by itself. Throws if it cannot be made safe. */
  nodesOf(template: Template, format: Format): Node[] {
    let roots = this.#roots.get(template);
    if (!roots) this.#roots.set(template, (roots = {}));
    return (roots[format] ??= this.#soundNodes(this.#versionOf(template, startOf(template, format))));
  }

  /** Finds a partial or a layout, with its nodes for the place of the tag that `origin` came from. */
  load(kind: 'partials' | 'layouts', name: unknown, origin: string | undefined): { template: Template; nodes: Node[] } {
    const [file, number] = origin?.split(separator) ?? [];
    const template = this.#setting.find(kind, name, file);
    const at = this.#places[Number(number)] ?? textPlace;
    return { template, nodes: this.#soundNodes(this.#versionOf(template, at)) };
  }

  /** Tells what a template and all that it prints need, without rendering. */
  report(template: Template): EscapingReport {
    const root = this.#versionOf(template, startOf(template, formatOf(template.name)));
    const versions = [...reach(root)];
    const others = versions.filter((it) => it.template !== template && it.at.key !== textPlace.key);
    return {
      files: [...new Set(versions.map((it) => it.template.file))],
      errors: versions.flatMap((it) => it.faults.map((fault) => findingOf(it.template, fault))),
      notes: versions.flatMap((it) => it.notes.map((note) => findingOf(it.template, note))),
      embedded: others.map((it) => it.template.file),
      json: versions.flatMap(({ template: { file }, json }) => json.map(({ begin }) => ({ file, offset: begin }))),
    };
  }

  #soundNodes(version: Version): Node[] {
    if (version.isSound) return version.nodes;
    const versions = [...reach(version)];
    for (const { template, faults } of versions) {
      if (!faults[0]) continue;
      // The fault may be in a partial, and gone when that is read again.
      for (const it of versions) this.#versions.delete(it.template);
      const { file, line, column, message } = findingOf(template, faults[0]);
      throw new ForecourtError('TEMPLATE_UNSAFE', `${message}, file:${file}, line:${line}, col:${column}`);
    }
    version.isSound = true;
    return version.nodes;
  }

  #versionOf(template: Template, at: KeyedPlace, block?: BlockTag): Version {
    const versions = this.#versions.get(template) ?? new Map<string, Version>();
    this.#versions.set(template, versions);
    const key = block ? `${block.token.begin} ${at.key}` : at.key;
    const known = versions.get(key);
    if (known) return known;

    const nodes = block ? this.#copyOfBlock(template, block) : this.#setting.parse(template);
    const version: Version = { template, nodes, at, faults: [], notes: [], json: [], uses: [], blocks: [] };
    // It is known from here on, so that a template can render itself.
    versions.set(key, version);
    if (at.place.length === 0) this.#passNowhere(nodes);
    else this.#prepare(version, block ? 'This block' : 'This template');
    return version;
  }

  #copyOfBlock(template: Template, { token }: BlockTag): Node[] {
    for (const part of partsIn(this.#setting.parse(template), this.#setting.liquid))
      if (part instanceof BlockTag && part.token.begin === token.begin) return part.templates;
    return [];
  }

  /** The partials and layouts of a template that is not HTML keep the escaping of its format too. */
  #passNowhere(nodes: Node[]): void {
    for (const part of partsIn(nodes, this.#setting.liquid))
      if (part instanceof RenderTag || part instanceof IncludeTag || part instanceof LayoutTag)
        this.#pass(part, nowhere);
  }

  /** A tag tells the loader nothing but its `currentFile`, so the place travels in that. */
  #pass(tag: Node, at: KeyedPlace): void {
    const known = this.#places.findIndex(({ key }) => key === at.key);
    const number = known < 0 ? this.#places.push(at) - 1 : known;
    Reflect.set(tag, 'currentFile', `${tag.token.file}${separator}${number}`);
  }

  #prepare(version: Version, what: string): void {
    const flow = new Flow((nodes) => this.#describer.body(nodes));
    flow.follow(this.#describer.body(version.nodes), version.at.place, what);
    version.faults.push(...flow.faults);
    for (const site of flow.sites.values()) this.#escape(version, site);
    for (const opening of flow.openings.values()) this.#open(version, opening);
    for (const { node, name } of flow.storedBlocks) {
      this.#placeBlock(version, node as BlockTag, textPlace);
      const slots = [...reach(version)].flatMap(({ blocks }) => blocks).filter(([slot]) => slot === name);
      for (const [, at] of slots) version.uses.push(this.#versionOf(version.template, at, node as BlockTag));
    }
    version.faults.sort((a, b) => a.token.begin - b.token.begin);
  }

  #escape(version: Version, site: Site): void {
    const { token } = site.statement.node;
    const treatment = treatmentAt(site.place, site.use);
    if (treatment instanceof Refusal) {
      const culprit = (treatment.isAboutBranches && site.fork) || token;
      if (!version.faults.some((it) => it.token === culprit))
        version.faults.push({ token: culprit, message: treatment.message });
      return;
    }
    if (isPlainText(treatment)) return;
    const note = noteFor(site, treatment);
    if (note) version.notes.push({ token, message: note });
    const escape = escaperFor(treatment, site.use.kind, this.#reporter(version.template, token));
    const keepsType = (treatment.language === 'script' || treatment.language === 'json') && site.use.kind !== 'raw';
    if (keepsType) version.json.push(token);
    setEscaper(site, escape, this.#setting.liquid, keepsType);
  }

  /** Returns the function that logs the values which one output replaces. */
  #reporter(template: Template, token: Token): (problem: string) => void {
    const throttled = onceAMinute();
    return (message) =>
      throttled(() => {
        const { file, line, column } = findingOf(template, { token, message });
        this.#setting.log?.(`${file}:${line}:${column}: ${message}.`);
      });
  }

  #open(version: Version, { statement: { node }, kind, place }: Opening): void {
    const at = keyed(place);
    if (kind === 'cache') (node as CacheTag).place = at.key;
    else if (kind === 'super') placeSuper(node, at);
    else if (kind === 'block') {
      this.#placeBlock(version, node as BlockTag, at);
      version.blocks.push([(node as BlockTag).block, at]);
      version.uses.push(this.#versionOf(version.template, at, node as BlockTag));
    } else {
      this.#pass(node, at);
      const name: unknown = Reflect.get(node, 'file');
      if (typeof name === 'string') this.#use(version, kind, name, node, at);
    }
  }

  #placeBlock({ template }: Version, tag: BlockTag, own: KeyedPlace): void {
    const bodies = new Map<KeyedPlace, Node[]>();
    placeBlock(tag, own, (at) => {
      const nodes = bodies.get(at) ?? this.#soundNodes(this.#versionOf(template, at, tag));
      bodies.set(at, nodes);
      return nodes;
    });
  }

  #use(version: Version, kind: 'partials' | 'layouts', name: string, { token }: Node, at: KeyedPlace): void {
    // A template that renders itself ever deeper in a script has no last place.
    if (this.#depth >= maxDepth) return;
    this.#depth++;
    try {
      version.uses.push(this.#versionOf(this.#setting.find(kind, name, token.file), at));
    } catch (error) {
      // One that is missing or does not parse is an error only when it is reached, as without this escaping.
      if (!(error instanceof ForecourtError) && !LiquidError.is(error)) throw error;
    } finally {
      this.#depth--;
    }
  }
}
