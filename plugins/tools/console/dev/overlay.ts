// A style sheet that is built by a script passes any Content-Security-Policy, and a shadow root keeps the page's out.
const style = `
:host { all: initial !important; }
@media print { section { display: none !important; } }
section {
  --card: #fff; --line: #e0e3e9; --text: #1b2130; --soft: #5f6879; --bad: #c22b35; --wash: #fdecec;
  position: fixed; z-index: 2147483647; right: 16px; bottom: 16px; box-sizing: border-box;
  display: flex; flex-direction: column; width: min(520px, 100% - 32px); max-height: min(400px, 50%);
  border: 1px solid var(--line); border-top: 3px solid var(--bad); border-radius: 8px; overflow: hidden;
  background: var(--card); color: var(--text); color-scheme: light dark; box-shadow: 0 8px 28px #0004;
  font: 14px / 1.45 system-ui, sans-serif; direction: ltr;
}
@media (prefers-color-scheme: dark) {
  section { --card: #1a1e27; --line: #384052; --text: #e4e8f0; --soft: #98a2b5; --bad: #ff8a8f; --wash: #41222a; }
}
.top { display: flex; align-items: center; gap: 8px; padding: 6px 6px 6px 14px; }
strong { flex: 1; color: var(--bad); }
.source { color: var(--soft); font-size: 12px; }
button {
  width: 32px; height: 32px; padding: 0; border: 0; border-radius: 6px;
  background: none; color: var(--soft); font: 20px / 1 system-ui, sans-serif; cursor: pointer;
}
button:hover { background: var(--wash); color: var(--bad); }
:focus-visible { outline: 2px solid var(--text); outline-offset: -2px; }
ul { margin: 0; padding: 0; list-style: none; overflow-y: auto; overscroll-behavior: contain; }
li { padding: 9px 14px 10px; border-top: 1px solid var(--line); white-space: pre-wrap; overflow-wrap: anywhere; }
code { display: block; color: var(--soft); font: 12px / 1.6 ui-monospace, Menlo, Consolas, monospace; user-select: all; }
`;

/** What the overlay shows: the first problems, and how many there are in all. */
export interface OverlayContent {
  readonly total: number;
  readonly problems: readonly { readonly place: string; readonly text: string }[];
}

/** The source of a function for the browser, which shows an `OverlayContent` that is given as JSON. */
export const showOverlay = `(() => {
  const key = 'forecourt-dismissed';
  let host, shown;
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  // A sandboxed page may have no storage.
  const stored = (use) => { try { return use(sessionStorage); } catch {} };

  return (json) => {
    if (window !== top || json === shown) return;
    shown = json;
    host?.remove();
    const content = JSON.parse(json);
    if (!content) return;
    const { total, problems } = content;
    if (stored((it) => it.getItem(key)) === json) return;
    stored((it) => it.removeItem(key));
    if (total === 0) return;

    const dismiss = () => {
      host.remove();
      stored((it) => it.setItem(key, json));
    };
    const breakable = (path) => path.split(/(?<=[/])/).flatMap((part) => [part, make('wbr')]);
    const items = problems.map(({ place, text }) => make('li', {}, place && make('code', {}, ...breakable(place)), text));
    if (total > items.length) items.push(make('li', {}, 'Run "forecourt check" to see the other ' + (total - items.length) + '.'));
    const title = make('strong', { role: 'status' });
    const section = make('section', { ariaLabel: 'Template problems', lang: 'en' },
      make('div', { className: 'top' },
        title,
        make('span', { className: 'source' }, 'forecourt dev'),
        make('button', { type: 'button', ariaLabel: 'Dismiss', title: 'Dismiss (Esc)', onclick: dismiss }, '\\u00d7')),
      make('ul', { tabIndex: 0, ariaLabel: 'Problems' }, ...items));
    section.onkeydown = (event) => void (event.key === 'Escape' && dismiss());

    const sheet = new CSSStyleSheet();
    sheet.replaceSync(${JSON.stringify(style)});
    host = make('forecourt-problems');
    const root = host.attachShadow({ mode: 'open' });
    root.adoptedStyleSheets = [sheet];
    root.append(section);
    document.documentElement.append(host);
    // A screen reader announces a status only when it changes.
    setTimeout(() => title.append(total + (total === 1 ? ' template problem' : ' template problems')));
  };
})()`;
