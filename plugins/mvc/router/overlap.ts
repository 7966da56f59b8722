import { isDeepStrictEqual } from 'node:util';
import { allowsMethod } from '../../kit/index.js';
import { type RouteInfo, templateOf } from './inspect.js';
import { RegexRoute } from './regex-route.js';
import type { RouteInput } from './route.js';
import type { PathTemplate, Piece } from './path-pattern.js';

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

function coversPiece(wide: Piece, narrow: Piece | undefined): boolean {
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
      isLongEnough &&
      wide.required <= narrow.required &&
      met.every((piece, at) => coversPiece(piece, narrow.pieces[at]))
    );
  }
  const [regex, ...more] = pathParts(earlier);
  if (regex?.type !== 'regex' || more.length > 0) return false;
  if (!narrow) return pathParts(later).length === 1 && pathParts(later)[0]?.pattern === regex.pattern;
  if (narrow.open || narrow.pieces.some(({ isVariable }) => isVariable)) return false;
  const input = { segments: narrow.pieces.map(({ text }) => text), partial: false } as Partial<RouteInput>;
  return new RegexRoute(regex.pattern, {}, {}, undefined).match(input as RouteInput) !== undefined;
}

/** Whether the earlier route is certain to match every request that the later one would. */
export function hides(earlier: RouteInfo, later: RouteInfo): boolean {
  const { methods } = earlier;
  if (methods && !later.methods?.every((method) => allowsMethod(methods, method))) return false;
  return (
    (isDeepStrictEqual(hostOf(earlier), []) || isDeepStrictEqual(hostOf(earlier), hostOf(later))) &&
    coversPath(earlier, later)
  );
}
