import { test } from 'node:test';
import { tokensSuite } from '../../support/tokens-suite.js';

test('one-time tokens', (t) => tokensSuite(t, { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } }));
