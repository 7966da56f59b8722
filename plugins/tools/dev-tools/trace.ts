import type { Events, Exchange } from '../../../kernel/index.js';
import { actionPath, valueMask } from '../../kit/index.js';
import type { RenderObserver, Template } from '../../pages/view/index.js';
import { type Change, Course } from './change-detector.js';
import type { Note, RequestRecord, Span } from './history.js';
import { SpanTree } from './span-tree.js';

export type Wired = Events['wrapListeners'][number];
/** Each event's listeners, in running order. */
export type Roster = ReadonlyMap<string, readonly Wired[]>;

const inPass = ['preDispatch', 'dispatch', 'postDispatch'] as const;
export const lifecycle = [
  ...(['routeStartup', 'route', 'routeShutdown', 'dispatchLoopStartup'] as const),
  ...inPass,
  ...(['dispatchLoopShutdown', 'send'] as const),
];
const templateKinds = { scripts: 'script', partials: 'partial', layouts: 'layout' };

/** A listener that is running, or was. */
export interface Turn {
  readonly span: Span;
  readonly event: string;
  readonly exchange: Exchange;
}

/** Follows one request. */
export class Trace {
  readonly tree = new SpanTree();
  readonly time = new Date();
  readonly trail: Note[] = [];
  /** Every error that was reported. */
  readonly errors: Error[] = [];
  /** By file, for the error page. */
  readonly templates = new Map<string, Template>();
  record: RequestRecord | undefined;
  /** It asks for one of the tools' own pages, which are not recorded. */
  isOwn = false;
  readonly #course: Course;
  readonly #running: Turn[] = [];
  readonly #throwers = new Map<unknown, Turn>();
  #stage = 0;

  constructor(exchange: Exchange) {
    this.#course = new Course(exchange);
  }

  /** An event has no end that a listener could see, so it stays open until something else begins. */
  beginEvent(exchange: Exchange, event: string, roster: Roster): void {
    const { tree } = this;
    const stage = exchange.isBranch ? -1 : lifecycle.findIndex((it) => it === event);
    const staysInPass = event === 'dispatch' || event === 'postDispatch';
    tree.closeWhile(({ kind }) => (stage < 0 ? kind === 'event' : kind !== 'pass' || !staysInPass));
    if (stage >= 0) {
      this.#running.length = 0;
      if (event === 'send') this.#skipRest(roster);
      if (event === 'preDispatch') {
        const label = `pass ${exchange.passes.length}`;
        tree.open(tree.add({ kind: 'pass', label, detail: actionPath(exchange.request.names) }));
      }
      this.#stage = stage;
    }
    const detail = exchange.isBranch ? `embedded ${actionPath(exchange.request.names)}` : undefined;
    const span = tree.add({ kind: 'event', label: event, detail });
    tree.open(span, () => {
      const last = span.children.at(-1);
      span.duration = last ? last.start + last.duration - span.start : 0;
      const skipped = this.#course.stoppedBecause ?? 'an earlier listener had refused or failed';
      for (const { plugin } of roster.get(event)?.slice(span.children.length) ?? [])
        tree.add({ kind: 'plugin', label: plugin.name, skipped }, span);
    });
  }

  /** Gives the function to call when the listener is done, with what it threw if it did. */
  beginListener(exchange: Exchange, { plugin, event }: Wired): (failure?: { thrown: unknown }) => void {
    this.#blame(this.#running.at(-1));
    const { module } = exchange.request;
    const isLeftOut = plugin.modules?.every((name) => name.toLowerCase() !== module.toLowerCase());
    const found = module ? `this is "${module}"` : 'there is no module yet';
    const skipped = isLeftOut ? `only for ${plugin.modules?.join(', ')}, and ${found}` : undefined;
    const turn = { span: this.tree.add({ kind: 'plugin', label: plugin.name, skipped }), event, exchange };
    const end = this.tree.open(turn.span);
    this.#running.push(turn);
    return (failure) => {
      if (this.record) return;
      turn.span.detail = actionOf(turn);
      if (failure && !this.#throwers.has(failure.thrown)) this.#throwers.set(failure.thrown, turn);
      this.#blame(turn);
      if (this.#running.includes(turn)) this.#running.splice(this.#running.indexOf(turn), 1);
      end();
    };
  }

  readonly observe: RenderObserver = ({ template, kind }) => {
    if (this.record) return undefined;
    const { tree } = this;
    this.templates.set(template.file, template);
    tree.closeWhile((span) => span.kind === 'event');
    const detail = `${templateKinds[kind]}${template.file === template.name ? '' : ` ${template.file}`}`;
    // A partial for each row is one bar.
    const same = tree.innermost.children.find((it) => it.label === template.name && it.detail === detail);
    if (same) same.count++;
    return tree.open(same ?? tree.add({ kind: 'template', label: template.name, detail }));
  };

  noteError(error: Error): void {
    this.errors.push(error);
    if (this.record) return;
    const turn = this.#throwers.get(error) ?? this.#running.at(-1);
    const [firstLine] = valueMask(error)(String(error.message)).split('\n');
    this.#note(turn, { kind: 'error', text: `failed: ${firstLine}` });
  }

  finish(): void {
    this.tree.closeWhile(() => true);
    this.tree.root.duration = this.tree.now;
  }

  /** What changes between listeners is the kernel's doing, and is not noted. */
  #blame(turn: Turn | undefined): void {
    for (const change of this.#course.changes(turn?.event ?? '')) if (turn) this.#note(turn, change);
  }

  #note(turn: Turn | undefined, change: Change): void {
    const by = turn ? (actionOf(turn) ?? turn.span.label) : 'the lifecycle';
    const note = { ...change, by, event: turn?.event ?? '' };
    turn?.span.notes.push(note);
    this.trail.push(note);
  }

  #skipRest(roster: Roster): void {
    const skipped = this.#course.stoppedBecause;
    for (const event of skipped ? lifecycle.slice(this.#stage + 1, -1) : []) {
      const detail = roster.get(event)?.map(({ plugin }) => plugin.name);
      this.tree.add({ kind: 'event', label: event, detail: detail?.join(', '), skipped });
    }
  }
}

function actionOf({ span, event, exchange }: Turn): string | undefined {
  const target = event === 'dispatch' && span.label === 'dispatcher' ? exchange.peek('target') : undefined;
  return target && `${target.Controller.name}.${target.method ?? 'actionMissing'}`;
}
