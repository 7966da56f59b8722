import { test } from 'node:test';
import { assertCompiles } from '../support/compile.js';

const compile = (t, source) =>
  assertCompiles(
    t,
    `import type { Exchange, Identity } from 'forecourt';\ndeclare const exchange: Exchange;\n${source}`,
  );

test('an application can give the fields of Identity their types', (t) => {
  compile(
    t,
    `declare module 'forecourt' { interface Identity { id: number } }
    const id: number | undefined = (await exchange.auth.identity())?.id;
    // @ts-expect-error An id is a number.
    await exchange.auth.loginAs({ id: 'one' });`,
  );
});

test('code that treats Identity as a record of unknown fields compiles', (t) => {
  compile(
    t,
    `declare const row: Record<string, unknown>;
    type User = { name: string };
    interface Admin extends Identity { level: number }
    declare const users: [User, Admin];
    for (const user of [row, ...users]) await exchange.auth.loginAs(user);
    const record: Record<string, unknown> | undefined = await exchange.auth.identity();
    const user = (await exchange.auth.identity()) as User | undefined;
    const field: unknown = (await exchange.auth.identity())?.anything;`,
  );
});
