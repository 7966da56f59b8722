import * as z from 'zod';
import type { Connection } from './connection.js';
import { adapterNamed, loadAdapters, mayStayUnused } from './driver-loader.js';
import { settings } from './settings.js';

const adapter = z
  .string()
  .toLowerCase()
  .pipe(z.enum(['pdo_mysql', 'mysqli', 'pdo_pgsql', 'pdo_sqlite']))
  .transform((name): Connection['adapter'] => ({ name, connect: (...args) => adapterNamed(name)(...args) }));

/** MySQL's character sets, alone or as the start of a collation's name. */
const mysqlCharset =
  /^(utf-?8(mb[34])?|utf16(le)?|utf32|ucs2|latin[1257]|cp(125[0167]|85[02]|866|932)|koi8[ru]|gb(k|2312|18030)|euc(kr|jpms)|mac(ce|roman)|[su]jis|armscii8|ascii|big5|binary|dec8|geostd8|greek|hebrew|hp8|keybcs2|swe7|tis620)(_\w+)?$/i;

const ignored = z.unknown().optional();

export const options = z
  .strictObject({
    adapter: adapter.optional(),
    ...settings.shape,
    isDefaultTableAdapter: ignored,
    default: ignored,
    defaultMetadataCache: ignored,
    driver_options: ignored,
  })
  .superRefine(({ adapter, params }, context) => {
    if (!adapter) return;
    const addIssue = (key: string, message: string): void =>
      context.addIssue({ code: 'custom', path: ['params', key], message });
    if (!params.dbname) {
      const misnamed = Object.keys(params).find(
        (key) => /^(db|(db|database)_?name|database|file(name)?|path)$/i.test(key) && key !== 'dbname',
      );
      if (misnamed) addIssue(misnamed, 'this parameter is called "dbname"');
      else if (adapter.name === 'pdo_sqlite') addIssue('dbname', 'expected a file or ":memory:"');
    }
    if (/mysql/.test(adapter.name) && params.charset && !mysqlCharset.test(params.charset))
      addIssue('charset', 'expected a MySQL character set, such as utf8mb4 or latin1');
  })
  // The drivers load here, because `services` cannot wait.
  .transform(async (given) => {
    const isLazy = !given.adapter || mayStayUnused(given.adapter.name, given.params.dbname);
    if (!isLazy) await loadAdapters();
    return { ...given, isLazy };
  });
