import * as z from 'zod';
import type { Params } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';
import type { RouteConfig } from './config.js';
import type { RouteType } from './definitions.js';
import { split } from './params.js';
import type { Route } from './route.js';

export interface RouterOptions {
  /** The routes, by name or as a list of routes that have a `name`. The last is tried first. */
  routes?: Readonly<Record<string, RouteConfig | Route>> | readonly (RouteConfig & { name: string })[];
  /** The prefix of the site's URLs. Under koa-mount it is found without this. */
  baseUrl?: string;
  /** Leaves out the default route, so that a URL that no other matches is a 404. */
  removeDefaultRoutes?: boolean;
  /** Default params for every URL that is built. */
  globalParams?: Params;
  /** Makes all of a request's params global ones for the URLs built in it. */
  useRequestParametersAsGlobal?: boolean;
  /** What joins the names in `chains`. `-` by default. */
  chainNameSeparator?: string;
  /** Custom route types, by the name that a route's `type` uses. */
  types?: Readonly<Record<string, RouteType>>;
}

const byName = z.record(z.string(), z.unknown()).transform((routes) => Object.entries(routes));
const named = z.looseObject({ name: option.text }).transform((route): [string, unknown] => [route.name, route]);

export const routerOptions = z.strictObject({
  routes: z.union([byName, z.array(named).readonly()], 'expected routes by name, or a list of named ones').default([]),
  baseUrl: z
    .string()
    .regex(/^(?!\/\/)[^?#:\\]*$/, 'expected a path, such as /shop')
    .transform((path) =>
      split(path, '/')
        .map((segment) => `/${segment.replace(/[^!-~]+/g, encodeURI)}`)
        .join(''),
    )
    .optional(),
  removeDefaultRoutes: option.flag.default(false),
  globalParams: z.record(z.string(), z.unknown()).default({}),
  useRequestParametersAsGlobal: option.flag.default(false),
  chainNameSeparator: z.string().default('-'),
  types: z.record(z.string(), option.callback<RouteType>()).default({}),
});
