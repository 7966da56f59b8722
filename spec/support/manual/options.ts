import { isDeepStrictEqual } from 'node:util';
import { quoted, tablesOf } from './pages.js';
import { builtIn, defaultOf, fieldsOf, namesBelow, placing } from './schemas.js';

const units = { s: 1, ms: 1, days: 86_400, M: 2 ** 20 };

/** `login.module`, `.action` stands for login.module and login.action. */
function optionsIn(cell) {
  const names = quoted(cell);
  return names.map((name) => (name.startsWith('.') ? names[0].replace(/\.\w+$/, name) : name));
}

/** A table is a plugin's if its heading begins with `resources.name` or Option of `name`, or has Plugin and Option. */
function* rowsOf(page) {
  for (const [heading, ...rows] of tablesOf(page)) {
    const isShared = heading[0] === 'Plugin' && heading[1] === 'Option';
    let plugin = /^(?:`resources\.|Option of `)(\w+)\.?`$/.exec(heading[0])?.[1];
    for (const cells of plugin || isShared ? rows : []) {
      if (isShared) plugin = quoted(cells[0])[0] ?? plugin;
      const options = optionsIn(cells[isShared ? 1 : 0]);
      const stated = cells[heading.indexOf('Default')] ?? /(?:^|\. )((?:(?!\. ).)+) by default/.exec(cells.at(-1))?.[1];
      const defaults = options.length > 1 ? (stated?.split(/, | and /) ?? []) : [stated];
      for (const [at, option] of options.entries())
        yield { page, plugin, option, stated: defaults.length === options.length ? defaults[at] : undefined };
    }
  }
}

/** Whether a default that is stated plainly is the real one. One that is described in words always passes. */
function agrees(stated, real) {
  const [, digits, unit] = /^([\d,]+) ?(s|ms|days|M)?$/.exec(stated) ?? [];
  if (digits) return Number(digits.replaceAll(',', '')) * (units[unit] ?? 1) === real;
  if (/^(on|off)$/i.test(stated)) return /on/i.test(stated) === (real ?? false);
  if (stated === 'none') return [undefined, '', [], {}].some((empty) => isDeepStrictEqual(real, empty));
  if (!/^`[^`]+`$/.test(stated)) return true;
  return quoted(stated)[0] === (Array.isArray(real) ? `['${real.join("', '")}']` : String(real));
}

export function* optionFaults(pages, plugins = builtIn) {
  const rows = pages.flatMap((page) => [...rowsOf(page)]);
  for (const { page, plugin, option, stated } of rows) {
    if (plugins.has(plugin) && placing.includes(option)) continue;
    const schema = option.split('.').reduce((outer, name) => fieldsOf(outer)?.[name], plugins.get(plugin)?.options);
    if (!schema) yield `${page.file}: ${plugin} has no option ${option}`;
    else if (stated && !agrees(stated, defaultOf(schema)))
      yield `${page.file}: the default of ${plugin}.${option} is ${JSON.stringify(defaultOf(schema))}, not ${stated}`;
  }
  for (const [plugin, { options }] of plugins) {
    if (options && !fieldsOf(options)) yield `the options of ${plugin} cannot be listed`;
    for (const [name, schema] of Object.entries(fieldsOf(options) ?? {})) {
      const row = rows.find((it) => it.plugin === plugin && it.option.split('.')[0] === name);
      if (!row) yield `no table has ${plugin}.${name}`;
      // An option's own fields need no row, but its page must name them.
      const named = row && quoted(row.page.prose).flatMap((text) => text.split(/\W+/));
      for (const field of row ? namesBelow(schema) : [])
        if (!named.includes(field)) yield `${row.page.file} does not name ${field} of ${plugin}.${name}`;
    }
  }
}
