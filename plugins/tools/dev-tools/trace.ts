import type { Events, Exchange } from '../../../kernel/index.js';
import { actionPath, valueMask } from '../../kit/index.js';
import type { RenderObserver, Template } from '../../pages/view/index.js';
import { type Change, ChangeDetector } from './change-detector.js';
import type { Note, RequestRecord, Span } from './history.js';
import { QueryList } from './queries.js';
import { SpanTree } from './span-tree.js';

/** A plugin's listener for one event. */
export type ListenerEntry = Events['wrapListeners'][number];
/** Each event's listeners, in running order. */
type ListenersByEvent = ReadonlyMap<string, readonly ListenerEntry[]>;

const inPass = ['preDispatch', 'dispatch', 'postDispatch'] as const;
export const lifecycle = [
  ...(['routeStartup', 'route', 'routeShutdown', 'dispatchLoopStartup'] as const),
  ...inPass,
  ...(['dispatchLoopShutdown', 'send'] as const),
];
const templateKinds = { scripts: 'script', partials: 'partial', layouts: 'layout' };

/** One call of a listener. */
interface ListenerCall {
  readonly span: Span;
  readonly event: string;
  readonly exchange: Exchange;
}

/** Records the events, listeners and templates of one request. */
export class Trace {
  readonly tree = new SpanTree();
  readonly queries = new QueryList();
  readonly time = new Date();
  readonly notes: Note[] = [];
  /** Every error that was reported. */
  readonly errors: Error[] = [];
  /** The rendered templates by file, for the error page's source lines. */
  readonly templates = new Map<string, Template>();
  record: RequestRecord | undefined;
  /** Whether the request is for a timeline page. Those requests are not recorded. */
  isTimelinePage = false;
  readonly #detector: ChangeDetector;
  readonly #running: ListenerCall[] = [];
  readonly #callsByError = new Map<unknown, ListenerCall>();
  #stage = 0;

  constructor(exchange: Exchange) {
    this.#detector = new ChangeDetector(exchange);
  }

  /** Opens an event's span. No listener can see an event end, so the span stays open until the next one begins. */
  beginEvent(exchange: Exchange, event: string, listeners: ListenersByEvent): void {
    const { tree } = this;
    const stage = exchange.isBranch ? -1 : lifecycle.findIndex((it) => it === event);
    const staysInPass = event === 'dispatch' || event === 'postDispatch';
    tree.closeWhile(({ kind }) => (stage < 0 ? kind === 'event' : kind !== 'pass' || !staysInPass));
    if (stage >= 0) {
      this.#running.length = 0;
      if (event === 'send') this.#addSkippedEvents(listeners);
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
      const skipped = this.#detector.stoppedBecause ?? 'an earlier listener had refused or failed';
      for (const { plugin } of listeners.get(event)?.slice(span.children.length) ?? [])
        tree.add({ kind: 'plugin', label: plugin.name, skipped }, span);
    });
  }

  /** Opens a listener's span. Returns the function to call when the listener returns or throws. */
  beginListener(exchange: Exchange, { plugin, event }: ListenerEntry): (failure?: { thrown: unknown }) => void {
    this.#noteChanges(this.#running.at(-1));
    const { module } = exchange.request;
    const isLeftOut = plugin.modules?.every((name) => name.toLowerCase() !== module.toLowerCase());
    const found = module ? `this is "${module}"` : 'there is no module yet';
    const skipped = isLeftOut ? `only for ${plugin.modules?.join(', ')}, and ${found}` : undefined;
    const call = { span: this.tree.add({ kind: 'plugin', label: plugin.name, skipped }), event, exchange };
    const end = this.tree.open(call.span);
    this.#running.push(call);
    return (failure) => {
      if (this.record) return;
      call.span.detail = actionOf(call);
      if (failure && !this.#callsByError.has(failure.thrown)) this.#callsByError.set(failure.thrown, call);
      this.#noteChanges(call);
      if (this.#running.includes(call)) this.#running.splice(this.#running.indexOf(call), 1);
      end();
    };
  }

  readonly observeRender: RenderObserver = ({ template, kind }) => {
    if (this.record) return undefined;
    const { tree } = this;
    this.templates.set(template.file, template);
    tree.closeWhile((span) => span.kind === 'event');
    const detail = `${templateKinds[kind]}${template.file === template.name ? '' : ` ${template.file}`}`;
    // A partial that is rendered repeatedly gets a single bar.
    const same = tree.innermost.children.find((it) => it.label === template.name && it.detail === detail);
    if (same) same.count++;
    return tree.open(same ?? tree.add({ kind: 'template', label: template.name, detail }));
  };

  noteError(error: Error): void {
    this.errors.push(error);
    if (this.record) return;
    const call = this.#callsByError.get(error) ?? this.#running.at(-1);
    const [firstLine] = valueMask(error)(String(error.message)).split('\n');
    this.#note(call, { kind: 'error', text: `failed: ${firstLine}` });
  }

  finish(): void {
    this.tree.closeWhile(() => true);
    this.tree.root.duration = this.tree.now;
  }

  /** Attributes the latest changes to a listener. Changes between listeners are the kernel's, and are dropped. */
  #noteChanges(call: ListenerCall | undefined): void {
    for (const change of this.#detector.changes(call?.event ?? '')) if (call) this.#note(call, change);
  }

  #note(call: ListenerCall | undefined, change: Change): void {
    const by = call ? (actionOf(call) ?? call.span.label) : 'the lifecycle';
    const note = { ...change, by, event: call?.event ?? '' };
    call?.span.notes.push(note);
    this.notes.push(note);
  }

  #addSkippedEvents(listeners: ListenersByEvent): void {
    const skipped = this.#detector.stoppedBecause;
    for (const event of skipped ? lifecycle.slice(this.#stage + 1, -1) : []) {
      const detail = listeners.get(event)?.map(({ plugin }) => plugin.name);
      this.tree.add({ kind: 'event', label: event, detail: detail?.join(', '), skipped });
    }
  }
}

function actionOf({ span, event, exchange }: ListenerCall): string | undefined {
  const target = event === 'dispatch' && span.label === 'dispatcher' ? exchange.peek('target') : undefined;
  return target && `${target.Controller.name}.${target.method ?? 'actionMissing'}`;
}
