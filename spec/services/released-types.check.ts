// Code that compiled against release 0.1.0, and that touches names or signatures which later releases added.
import { test } from 'node:test';
import { assertCompiles } from '../support/compile.js';

test('a controller can override forward and url, and pass on names that are only known at run time', (t) => {
  assertCompiles(
    t,
    `import { Controller, type Destination, type Params } from 'forecourt';
    import type { UrlBuilder } from 'forecourt/plugins/router';

    export class Base extends Controller {
      override forward(destination: Destination): void {
        super.forward({ module: 'shop', ...destination });
      }
      override get url(): UrlBuilder {
        return super.url;
      }
      visit(destination: Destination, route: string, params: Params): void {
        this.forward(destination);
        this.url(route, params);
        this.helpers.redirector.gotoAction(destination, { exit: false });
        this.helpers.redirector.gotoRoute(route, params);
      }
    }
    export const call: (route?: string | null, params?: Params) => string = new Base().url;`,
  );
});

test('an application can declare its own services and helpers under the new built-in names', (t) => {
  const services = ['cache', 'cachemanager', 'mail', 'multidb', 'tokens', 'apiTokens', 'identityRefresher'];
  const helpers = ['form', 'paginate', 'eventStream'];
  const viewHelpers = ['appHelper', 'form', 'formField', 'formSummary', 'paginationControl', 'plural', 'formatDate'];
  const declared = { Services: services, Helpers: helpers, ViewHelpers: viewHelpers, Exchange: ['bearer'] };
  const declarations = Object.entries(declared).map(
    ([type, names]) => `interface ${type} { ${names.map((name) => `${name}: () => 'own';`).join(' ')} }`,
  );
  const uses = Object.entries(declared).flatMap(([type, names]) =>
    names.map((name) => `({} as ${type}).${name}() satisfies 'own';`),
  );
  assertCompiles(
    t,
    `import type { Exchange, Helpers, Services, ViewHelpers } from 'forecourt';
    declare module 'forecourt' {\n${declarations.join('\n')}\n}\n${uses.join('\n')}`,
  );
});
