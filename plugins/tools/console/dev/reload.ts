import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { type OverlayContent, showOverlay } from './overlay.js';

const prefix = '/.forecourt/';
export const paths = { script: `${prefix}reload.js`, events: `${prefix}events`, retry: `${prefix}retry` };

// A hidden tab lets go of its connection, as a browser has only six for a site.
export const script = `(() => {
  if (window.forecourtReloads) return;
  window.forecourtReloads = true;
  const { version, method } = document.currentScript.dataset;
  const show = ${showOverlay};
  let events, pause;
  const listen = () => {
    events?.close();
    if (document.hidden) return;
    events = new EventSource(location.origin + '${paths.events}');
    events.addEventListener('problems', ({ data }) => show(data));
    events.onerror = () => show('null');
    events.onmessage = ({ data }) => {
      if (data === version) return;
      events.close();
      // Reloading would send the form again.
      if (method === 'GET') location.reload();
      else location.replace(location.href.split('#')[0]);
    };
  };
  document.addEventListener('visibilitychange', listen);
  // A reload would cancel the link or form that is on its way. A download leaves the page here, so it listens again.
  addEventListener('beforeunload', () => {
    events?.close();
    clearTimeout(pause);
    pause = setTimeout(listen, 10000);
  });
  listen();
})();
`;

const problemsEvent = (content: OverlayContent | null): string =>
  `event: problems\ndata: ${JSON.stringify(content)}\n\n`;

/** The open pages. Each knows the version that it shows, so none misses a change that came while it loaded. */
export class Browsers {
  readonly #nonce = randomUUID();
  readonly #listeners = new Set<ServerResponse>();
  #version = randomUUID();
  #problems = problemsEvent(null);

  tag(method: string | undefined): string {
    return `<script src="${paths.script}" nonce="${this.#nonce}" data-version="${this.#version}" data-method="${method}"></script>\n`;
  }

  listen(res: ServerResponse): void {
    res.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
    res.write(`retry: 500\ndata: ${this.#version}\n\n${this.#problems}`);
    this.#listeners.add(res.once('close', () => this.#listeners.delete(res)));
  }

  reload(): void {
    this.#version = randomUUID();
    for (const res of this.#listeners) res.write(`data: ${this.#version}\n\n`);
  }

  /** Shows the templates' problems on every page. `null` says that they are not known, as while a check runs. */
  showProblems(content: OverlayContent | null): void {
    const event = problemsEvent(content);
    if (event === this.#problems) return;
    this.#problems = event;
    for (const res of this.#listeners) res.write(event);
  }

  /** Returns the Content-Security-Policy, changed to allow the reload script if it would block it. */
  admitTo(header: string, host = ''): string {
    const source = /^[\w.-]+(:\d+)?$/.test(host) ? host + prefix : "'self'";
    const widen = (policy: string): string => {
      const directives = policy.split(';').map((it) => it.trim().split(/\s+/));
      for (const names of [['script-src-elem', 'script-src'], ['connect-src']]) {
        const [name, ...sources] =
          [...names, 'default-src'].flatMap((it) => directives.filter(([first]) => first?.toLowerCase() === it))[0] ??
          [];
        const needsNonce = names.length > 1 && sources.includes("'strict-dynamic'");
        if (!name || (sources.includes("'self'") && !needsNonce)) continue;
        const kept = sources.filter((it) => it !== "'none'");
        const at = directives.findIndex(([first]) => first?.toLowerCase() === names[0]);
        directives[at < 0 ? directives.length : at] = [
          names[0] ?? '',
          ...kept,
          needsNonce ? `'nonce-${this.#nonce}'` : source,
        ];
      }
      return directives
        .map((it) => it.join(' '))
        .filter(Boolean)
        .join('; ');
    };
    return header.split(',').map(widen).join(', ');
  }
}
