import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { project } from '../../support/app.js';

const source = `
import { Controller, createApp, defineRoute, type Route } from 'forecourt';

const wish = defineRoute('wish', ':locale/@wishes/::x/:id/:@tab', { defaults: { tab: 'info' }, reqs: { id: /\\d+/ } });
const find = defineRoute('find', 'find/:kind/*');
// @ts-expect-error -- no such variable
defineRoute('wrong', 'wish/:id', { reqs: { di: '\\\\d+' } });

const page: Route = { match: async ({ segments }) => ({ params: { path: segments.join('/') } }) };
await createApp({ config: { resources: { router: { routes: [wish, find] } } } }).then(({ services }) => {
  services.router.add(wish);
  services.router.add('page', page);
});

export default class extends Controller {
  indexAction() {
    this.url(wish, { locale: 'de', id: 7 });
    this.url(wish, { locale: 'de', id: 7, tab: 'photos' });
    this.url(wish, { id: 7 });
    this.url(find, { kind: 'books', anything: 1 });
    this.helpers.redirector.gotoRoute(wish, { id: 7 }, { exit: false });
    this.url('wish', { anything: 1 });
    // @ts-expect-error -- id has no default
    this.url(wish, { locale: 'de' });
    // @ts-expect-error -- ::x is a literal
    this.url(wish, { locale: 'de', id: 7, x: 1 });
    // @ts-expect-error -- kind has no default
    this.url(find, {});
  }
}`;

test("the compiler infers a route's parameter names from its pattern", (t) => {
  const file = join(project(t, { 'application/routes.ts': source }), 'routes.ts');
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
  };
  const faults = ts.getPreEmitDiagnostics(ts.createProgram([file], options));
  assert.deepEqual(
    faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
    [],
  );
});
