export const style = `
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --line: #e0e3e9; --text: #1b2130; --soft: #5f6879;
  --link: #1f5fd0; --bad: #c22b35; --wash: #fdecec; --warn: #9a5b00; --good: #17784a;
  --pass: #7857d8; --event: #97a1b3; --plugin: #3179e8; --template: #1a9e6c; --mono: ui-monospace, Menlo, Consolas, monospace }
@media (prefers-color-scheme: dark) { :root { --page: #12151b; --card: #1a1e27; --line: #2c323f; --text: #e4e8f0;
  --soft: #98a2b5; --link: #82b1ff; --bad: #ff8a8f; --wash: #41222a; --warn: #f0b557; --good: #5fd39a;
  --pass: #a58cf5; --event: #657087; --plugin: #5c9bff; --template: #3ec592 } }
* { box-sizing: border-box }
body { margin: 0; background: var(--page); color: var(--text); font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
header { display: flex; gap: .6em; align-items: baseline; padding: .7em max(16px, 50% - 544px); background: var(--card);
  border-bottom: 1px solid var(--line) }
header a { margin-left: auto }
main { max-width: 1120px; margin: auto; padding: 20px 16px 48px }
a { color: var(--link); text-decoration: none } a:hover { text-decoration: underline }
h1 { margin: .2em 0; font-size: 1.4em; line-height: 1.35 }
h2 { margin: 1.9em 0 .6em; font-size: .8em; letter-spacing: .05em; text-transform: uppercase; color: var(--soft) }
h2 code { font-size: 1.1em; letter-spacing: 0; text-transform: none }
p { margin: .4em 0 } small, .soft { color: var(--soft) } small { font-size: .87em; font-weight: 400 }
code, pre { font: .88em/1.65 var(--mono) } summary { cursor: pointer }
.links { display: flex; flex-wrap: wrap; gap: .3em 1.4em }
.card { margin: .6em 0; background: var(--card); border: 1px solid var(--line); border-radius: 8px; overflow: hidden }
.status { padding: .05em .45em; border: 1px solid; border-radius: 5px; font-size: .85em; font-weight: 600; white-space: nowrap }
.s2, .found { color: var(--good) } .s3 { color: var(--link) } .s4 { color: var(--warn) } .s5, .missing { color: var(--bad) }
.message { white-space: pre-wrap } .near { padding: .8em 1em; border-left: 4px solid var(--good); font-size: 1.15em }
.trail { padding: .6em 1em .6em 2.5em } .trail li { padding: .12em 0 } .trail .when { float: right; margin-left: 1em }
.warnings { border-left: 4px solid var(--warn) } .trail li::marker { color: var(--soft) }
.error b, .note.error { color: var(--bad) } .forward b, .rewrite b, .end b, .path b, .note { color: var(--warn) }
figcaption { padding: .5em 1em; border-bottom: 1px solid var(--line) }
pre { margin: 0; padding: .5em 0; overflow-x: auto; tab-size: 2 }
pre > * { display: block; min-width: 100%; width: max-content; padding-right: 1em }
pre i { display: inline-block; width: 4em; padding-right: 1.2em; text-align: right; font-style: normal; color: var(--soft); user-select: none }
mark { background: var(--wash); color: inherit; box-shadow: inset 3px 0 var(--bad) } mark i { color: var(--bad) }
.frames { margin: .3em 0; padding-left: 1.2em; list-style: none }
dl { display: grid; grid-template-columns: auto 1fr; gap: .4em 1.5em; padding: .8em 1em } dt { color: var(--soft); white-space: nowrap } dd { margin: 0 }
.request { display: grid; grid-template-columns: 3.2em minmax(0, 2fr) minmax(0, 3fr) 5.5em 5em; gap: 0 .8em; align-items: baseline; justify-items: start;
  padding: .5em 1em; color: inherit; border-top: 1px solid var(--line) }
.request > small { max-width: 100%; overflow: hidden; white-space: nowrap; text-overflow: ellipsis }
.request:first-child { border: 0 } a.request:hover, .row:hover { background: var(--page); text-decoration: none }
.time { justify-self: end; color: var(--soft); font-size: .9em; font-variant-numeric: tabular-nums; white-space: nowrap }
.row { display: grid; grid-template-columns: minmax(0, 3fr) 4.8em minmax(0, 2fr); gap: 0 1em; align-items: center; padding: 1px 1em; font-size: 14px }
.row.top { border-top: 1px solid var(--line); padding-block: 3px } .bars > :first-child > .top, .bars > .top:first-child { border: 0 }
.name { padding-left: calc(var(--depth) * 1.1em + 1em) }
summary .name::before { content: '▸'; display: inline-block; width: 1em; margin-left: -1em; color: var(--soft) }
[open] > summary .name::before { content: '▾' } [open] > summary .members { display: none }
.row.pass, .row.event { font-weight: 600 } .row .time { font-weight: 400 } .skipped { color: var(--soft); font-style: italic }
.note { display: block; font-size: .93em } .note.route { color: var(--good) }
.track { position: relative; height: 10px } .track i { position: absolute; height: 100%; min-width: 2px; border-radius: 2px }
.key i { display: inline-block; width: .7em; height: .7em; margin: 0 .35em 0 1em; border-radius: 2px }
i.pass { background: var(--pass) } i.event { background: var(--event) } i.plugin { background: var(--plugin) } i.template { background: var(--template) }
.key { float: right; text-transform: none; letter-spacing: 0; font-weight: 400 } .bars { clear: both }
@media (max-width: 700px) {
  .row { grid-template-columns: minmax(0, 1fr) auto; padding-inline: .6em } .name { padding-left: calc(var(--depth) * .6em + 1em) }
  .track { grid-column: 1 / -1; height: 4px; margin-bottom: 3px; background: var(--page) } .members { display: none }
  .request { grid-template-columns: 3.2em minmax(0, 1fr) auto } .request > small { grid-area: 2 / 2 } .request time { grid-area: 2 / 3 }
  .trail .when { float: none; display: block; margin: 0 }
  dl { display: block } dd { margin-bottom: .5em } h1 { font-size: 1.15em }
}`;
