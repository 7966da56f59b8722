import { isDeepStrictEqual } from 'node:util';
import type { App } from '../../../../kernel/index.js';
import { allowsMethod } from '../../../kit/index.js';
import { type PathTemplate, type RouteInfo, templateOf } from '../../../mvc/router/inspect.js';
import { RegexRoute } from '../../../mvc/router/regex-route.js';
import type { RouteInput } from '../../../mvc/router/route.js';
import type { Piece } from '../../../mvc/router/template.js';
import { namesOf, patternOf } from '../commands/routes.js';
import { whatIsMissing } from './actions.js';
import type { Finding } from './finding.js';

const hostOf = ({ parts }: RouteInfo): unknown =>
  parts.filter(({ type }) => type === 'hostname').map(({ pattern, reqs }) => [pattern, reqs]);
const pathParts = ({ parts }: RouteInfo): RouteInfo['parts'] => parts.filter(({ type }) => type !== 'hostname');

/** The parts' templates end to end, if that is all there is to the route's path. */
function wholeTemplate(route: RouteInfo): PathTemplate | undefined {
  let whole: PathTemplate = { pieces: [], required: 0, open: false };
  for (const part of pathParts(route)) {
    const next = templateOf(part);
    if (!next || whole.open || next.pieces.some(({ isTranslated }) => isTranslated)) return undefined;
    const required = next.required > 0 ? whole.pieces.length + next.required : whole.required;
    whole = { pieces: [...whole.pieces, ...next.pieces], required, open: next.open };
  }
  return whole;
}

function takesAll(wide: Piece, narrow: Piece | undefined): boolean {
  if (!wide.isVariable) return narrow?.isVariable === false && narrow.text === wide.text;
  if (!wide.requirement) return true;
  return narrow?.isVariable === false
    ? wide.requirement.test(narrow.text)
    : wide.requirement.source === narrow?.requirement?.source;
}

function coversPath(earlier: RouteInfo, later: RouteInfo): boolean {
  const [wide, narrow] = [wholeTemplate(earlier), wholeTemplate(later)];
  if (wide && !narrow) return wide.open && wide.pieces.length === 0;
  if (wide && narrow) {
    const isLongEnough = wide.open || (!narrow.open && narrow.pieces.length <= wide.pieces.length);
    const met = narrow.open ? wide.pieces : wide.pieces.slice(0, narrow.pieces.length);
    return (
      isLongEnough && wide.required <= narrow.required && met.every((piece, at) => takesAll(piece, narrow.pieces[at]))
    );
  }
  const [regex, ...more] = pathParts(earlier);
  if (regex?.type !== 'regex' || more.length > 0) return false;
  if (!narrow) return pathParts(later).length === 1 && pathParts(later)[0]?.pattern === regex.pattern;
  if (narrow.open || narrow.pieces.some(({ isVariable }) => isVariable)) return false;
  const input = { segments: narrow.pieces.map(({ text }) => text), partial: false } as Partial<RouteInput>;
  return new RegexRoute(regex.pattern, {}, {}, undefined).match(input as RouteInput) !== undefined;
}

/** Only where that is certain: it takes every request that the later one would. */
function hides(earlier: RouteInfo, later: RouteInfo): boolean {
  const { methods } = earlier;
  if (methods && !later.methods?.every((method) => allowsMethod(methods, method))) return false;
  return (
    (isDeepStrictEqual(hostOf(earlier), []) || isDeepStrictEqual(hostOf(earlier), hostOf(later))) &&
    coversPath(earlier, later)
  );
}

function* deadEnds(app: App, route: RouteInfo): Generator<string | undefined> {
  const { module, controller, action } = namesOf(route);
  if (module !== undefined && controller !== undefined) yield whatIsMissing(app, { module, controller, action });
  for (const [module, listed] of route.parts.flatMap(({ restful = {} }) => Object.entries(restful))) {
    for (const controller of listed.filter((it) => it !== '*')) yield whatIsMissing(app, { module, controller });
  }
}

export function* checkRoutes(app: App): Generator<Finding> {
  const routes = app.services.router.routes.filter(({ abstract }) => !abstract);
  // While a site is being ported, PHP may have what Forecourt lacks.
  const level = app.plugins.has('legacy') ? 'note' : 'problem';
  for (const [at, route] of routes.entries()) {
    const label = `The route "${route.name}" (${patternOf(route)})`;
    for (const fault of deadEnds(app, route))
      if (fault) yield { level, kind: 'route', message: `${label} leads to no action: ${fault}` };
    const hider = routes.find((earlier, place) => place < at && hides(earlier, route));
    if (!hider) continue;
    const message = `${label} is hidden by "${hider.name}" (${patternOf(hider)}). Define it after that one, as the last is tried first.`;
    yield { level: route.name === 'default' ? 'note' : 'problem', kind: 'route', message };
  }
}
