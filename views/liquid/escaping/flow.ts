// Finds the place of everything that a template prints, through its branches and loops.
import { IncludeTag, type Template as Node, RenderTag, Token } from 'liquidjs';
import { CacheTag } from '../cache-tag.js';
import type { Body, Expression, HelperCall, Printed, Statement } from '../compiler/description.js';
import { ShareTag } from '../php/scripts.js';
import { UnportedTag } from '../php/unported.js';
import { afterText } from './scan-html.js';
import { inScript, inStyle, inText, languageOfScript, nameOf, type Place, type State, union } from './state.js';
import { afterOutput, afterTemplate, disagreement, Refusal, treatmentAt, type Use } from './treatment.js';
import { pathOf, ValueKinds, wordsOf } from './value-kinds.js';

/** A reason why a template cannot be made safe. */
export interface Fault {
  readonly token: Token;
  readonly message: string;
}

/** One value that a statement prints. */
export interface Site {
  readonly statement: Statement;
  /** Which of a cycle's values it is. */
  readonly index: number;
  use: Use;
  place: Place;
  /** The branch or loop after which the place was no longer certain. */
  fork: Token | undefined;
}

/** A point where another template or a block prints. */
export interface Opening {
  readonly statement: Statement;
  readonly kind: 'partials' | 'layouts' | 'block' | 'super' | 'cache';
  place: Place;
}

/** Bounds the work on a template whose branches or loops keep opening things. */
const maxStates = 200;
const text: Place = [inText()];

const isNode = (it: unknown): it is Node =>
  (it as Node | undefined)?.token instanceof Token && 'render' in (it as Node);

/** The lists of nodes that somebody's own tag keeps, under whatever names. */
function bodiesIn(owner: object): Node[][] {
  return Object.values(owner).flatMap((part: unknown) => {
    if (Array.isArray(part) && part.length > 0 && part.every(isNode)) return [part];
    const isContainer = Array.isArray(part) || (part instanceof Object && part.constructor === Object);
    return isContainer ? bodiesIn(part) : [];
  });
}

function startOfBody({ name, args }: HelperCall): Place {
  if (name === 'headStyle') return [inStyle()];
  if (name !== 'headScript' && name !== 'inlineScript') return text;
  const type = args.find((it) => it.name === 'type')?.value;
  const language = languageOfScript(type?.kind === 'literal' ? String(type.value).toLowerCase() : '');
  return language === 'html' ? text : [{ ...inScript(), isJson: language === 'json' }];
}

export class Flow {
  readonly sites = new Map<object, Site>();
  readonly openings = new Map<Node, Opening>();
  /** The blocks that are kept for a layout, and so do not print where they stand. */
  readonly storedBlocks = new Set<Statement<'block'>>();
  readonly faults: Fault[] = [];
  readonly #describe: (nodes: Node[]) => Body;
  readonly #described = new Map<Node[], Body>();
  readonly #kinds = new ValueKinds();
  #exits: { break: Place; continue: Place } = { break: [], continue: [] };
  #fork: Token | undefined;
  /** The last statement that began in text, or in whatever the template began in. */
  #opener: Statement | undefined;
  /** The name of the place that the template or block began in. */
  #startName = '';
  /** Whether blocks are kept for a layout here. */
  #isStoring = false;

  constructor(describe: (nodes: Node[]) => Body) {
    this.#describe = describe;
  }

  /** Follows a template or a block, which must end in the kind of place that it starts in. */
  follow(body: Body, start: Place, what: string, mayEndAnywhere = false): void {
    const outer = [this.#startName, this.#opener, this.#fork] as const;
    this.#startName = start[0] ? nameOf(start[0]) : '';
    const end = this.#body(body, start, '');
    // An included template can break out of the loop around it.
    if (!mayEndAnywhere) this.#checkEnd(union(end, this.#exits.break, this.#exits.continue), start, what);
    [this.#startName, this.#opener, this.#fork] = outer;
  }

  #checkEnd(end: Place, start: Place, what: string): void {
    const allowed = new Set(start.map(nameOf));
    // A script's file may end in a comment with no line break.
    const isLastLine = ({ script, element }: State): boolean => script?.mode === 'line' && element === '';
    const stray = end.find((state) => !allowed.has(nameOf(state)) && !isLastLine(state));
    if (!stray || !this.#opener) return;
    if (this.#fork && new Set(end.map(nameOf)).size > 1) return this.#refuse(this.#fork, disagreement(end));
    const { node, ...statement } = this.#opener;
    // The last `<` is most likely what was left open.
    const offset = statement.kind === 'text' ? Math.max(0, node.token.getText().search(/<[a-z!][^<]*$/i)) : 0;
    const token = Object.create(node.token, { begin: { value: node.token.begin + offset } }) as Token;
    const message = `${what} starts in ${this.#startName}, but ends in ${nameOf(stray)}. Close what it opens, or write a "<" in text as &lt;`;
    this.#refuse(token, new Refusal(message));
  }

  #refuse(token: Token, { message }: Refusal): void {
    if (!this.faults.some((it) => it.token.begin === token.begin)) this.faults.push({ token, message });
  }

  #body(body: Body, start: Place, following: string): Place {
    let place = start;
    for (const [at, statement] of body.entries()) {
      if (place.length === 0) break;
      if (place.every((state) => nameOf(state) === this.#startName)) this.#opener = statement;
      if (place.length === 1) this.#fork = undefined;
      let end = at + 1;
      let next = '';
      for (let it = body[end]; it?.kind === 'text' && next.length < 40; it = body[++end]) next += it.text;
      place = this.#statement(statement, place, end === body.length ? next + following : next);
      if (place.length > maxStates) {
        const message = 'Branches or loops leave too many things open here. Close in each what it opens';
        this.#refuse(statement.node.token, new Refusal(message));
        place = place.slice(0, 1);
      }
    }
    return place;
  }

  #statement(statement: Statement, place: Place, following: string): Place {
    switch (statement.kind) {
      case 'text':
        return this.#text(statement, place, statement.text);
      case 'counter':
        return this.#text(statement, place, '0');
      case 'output':
      case 'echo':
        if (pathOf(statement.value) === 'block.super' && !statement.isRaw) return this.#open(statement, 'super', place);
        return this.#output(statement, [statement], this.#helperBody(statement.value, place), following);
      case 'cycle':
        return this.#output(statement, statement.candidates, place, following);
      case 'assign':
        this.#kinds.assign(statement.name, statement.value);
        return place;
      case 'capture':
        this.#kinds.assign(statement.name, undefined);
        return this.#followCaptured(statement.body, text, 'This capture', place);
      case 'if':
      case 'case': {
        const bodies = [...statement.branches.map(({ body }) => body), statement.otherwise];
        return this.#join(
          statement,
          bodies.map((body) => this.#body(body, place, following)),
        );
      }
      case 'for':
        this.#kinds.assign(statement.variable, undefined);
        return this.#join(statement, [
          this.#loop(statement, place, (start) => this.#body(statement.body, start, '')),
          this.#body(statement.otherwise, place, following),
        ]);
      case 'tablerow': {
        const cell = (start: Place): Place => this.#text(statement, start, '<td class="col">');
        const row = (start: Place): Place => cell(this.#body(statement.body, cell(start), ''));
        return this.#join(statement, [this.#loop(statement, place, row), place]);
      }
      case 'break':
      case 'continue':
        this.#exits[statement.kind] = union(this.#exits[statement.kind], place);
        return [];
      case 'group':
        return this.#body(statement.body, place, following);
      case 'render':
      case 'include':
        return this.#open(statement, 'partials', place);
      case 'layout':
        return this.#layout(statement, place);
      case 'block':
        if (!this.#isStoring) return this.#open(statement, 'block', place);
        this.storedBlocks.add(statement);
        return place;
      case 'unknown':
        return this.#otherTag(statement, place, following);
    }
  }

  #text({ node }: Statement, place: Place, given: string): Place {
    const after = union(place.map((state) => afterText(state, given)));
    if (!after.some((state) => state.isAdrift)) return after;
    const message =
      'An attribute without quotes may be empty here, and would swallow the next. Put its value in quotes';
    this.#refuse(node.token, new Refusal(message));
    return union(place.map((state) => afterText({ ...state, mayBeEmpty: false }, given)));
  }

  #join({ node }: Statement, ends: Place[]): Place {
    const place = union(...ends);
    const namesIn = (states: Place): number => new Set(states.map(nameOf)).size;
    const isNew = namesIn(place) > Math.max(...ends.map(namesIn));
    if (place.length > 1 && (isNew || !this.#fork)) this.#fork = node.token;
    return place;
  }

  /** Goes round until no new state turns up. */
  #loop(statement: Statement, start: Place, round: (start: Place) => Place): Place {
    const outer = this.#exits;
    const exits = (this.#exits = { break: [], continue: [] });
    let entry = start;
    let end: Place = [];
    for (let known = 0, rounds = 0; known < entry.length; rounds++) {
      if (rounds > 40) {
        this.#refuse(
          statement.node.token,
          new Refusal('Each round of this loop opens more. Close in it what it opens'),
        );
        break;
      }
      known = entry.length;
      end = union(round(entry), exits.continue);
      entry = this.#join(statement, [entry, end]);
    }
    this.#exits = outer;
    return union(end, exits.break);
  }

  #output(statement: Statement, values: readonly Printed[], place: Place, following: string): Place {
    const ends = values.map((printed, index) => {
      const use = { kind: this.#kinds.of(printed), following };
      const words = wordsOf(printed.value);
      // A choice among the template's own words is as good as text, as in `<h{% cycle 2, 3 %}>`.
      if (words && treatmentAt(place, use) instanceof Refusal && place.every((it) => /^a tag/.test(nameOf(it))))
        return union(...words.map((word) => this.#text(statement, place, word)));
      return this.#addSite(printed, { statement, index, use }, place);
    });
    return union(...ends);
  }

  /** Records that a value prints in a place, and returns the place after it. */
  #addSite(key: object, site: Pick<Site, 'statement' | 'index' | 'use'>, place: Place): Place {
    const known = this.sites.get(key)?.place ?? [];
    this.sites.set(key, { ...site, place: union(known, place), fork: this.#fork });
    return place.map((state) => afterOutput(state, site.use));
  }

  #helperBody(value: Expression, place: Place): Place {
    if (value.kind !== 'helper' || !value.body) return place;
    const start = startOfBody(value);
    // A script or a style gets an element of its own, which ends whatever it leaves open.
    return this.#followCaptured(value.body, start, start === text ? "This tag's body" : undefined, place);
  }

  /** Follows a body whose output becomes a value. Without `what`, it may end anywhere. */
  #followCaptured(body: Body, start: Place, what: string | undefined, place: Place): Place {
    const outer = this.#exits;
    const inner = (this.#exits = { break: [], continue: [] });
    this.follow(body, start, what ?? '', what === undefined);
    for (const kind of ['break', 'continue'] as const)
      if (inner[kind].length > 0) outer[kind] = union(outer[kind], place);
    this.#exits = outer;
    return place;
  }

  #addOpening(statement: Statement, kind: Opening['kind'], place: Place): void {
    const known = this.openings.get(statement.node)?.place ?? [];
    this.openings.set(statement.node, { statement, kind, place: union(known, place) });
  }

  #open(statement: Statement, kind: Opening['kind'], place: Place): Place {
    if (this.#fork && new Set(place.map(nameOf)).size > 1) this.#refuse(this.#fork, disagreement(place));
    if (statement.kind === 'block' && statement.name === '' && place.some(({ mode }) => mode !== 'text'))
      this.#refuse(statement.node.token, new Refusal('A block with no name can only stand in text. Give it a name'));
    this.#addOpening(statement, kind, place);
    return union(...place.map(afterTemplate));
  }

  #layout(statement: Statement<'layout'>, place: Place): Place {
    if (!statement.layout) return this.#body(statement.body, place, '');
    this.#isStoring = true;
    this.#followCaptured(statement.body, text, 'What stands outside the blocks', place);
    this.#isStoring = false;
    return this.#open(statement, 'layouts', place);
  }

  #nested(nodes: Node[], place: Place, following: string): Place {
    const body = this.#described.get(nodes) ?? this.#describe(nodes);
    this.#described.set(nodes, body);
    return this.#body(body, place, following);
  }

  #otherTag(statement: Statement, place: Place, following: string): Place {
    const { node } = statement;
    if (node instanceof IncludeTag || node instanceof RenderTag) return this.#open(statement, 'partials', place);
    if (node instanceof CacheTag) {
      this.#addOpening(statement, 'cache', place);
      return this.#nested(node.body, place, following);
    }
    if (node instanceof ShareTag || node instanceof UnportedTag) return place;
    // What an application's own tag writes is trusted, like raw output.
    const ends = bodiesIn(node).map((nodes) => this.#nested(nodes, place, ''));
    const end = this.#addSite(statement, { statement, index: 0, use: { kind: 'raw', following } }, place);
    return this.#join(statement, [end, ...ends]);
  }
}
