import { liquidName, reservedLiquidNames } from '../../../../../views/index.js';
import type { Conversion } from '../conversion.js';
import { literal, type Value } from '../liquid.js';
import type { HelperCall } from './arguments.js';

/** Until the helper is ported, one of these names would be Liquid's own. The last two always are, as tags. */
const takenNames = new Set([...(await reservedLiquidNames()), 'share', 'render_script']);

/** Returns the call of one of the application's helpers, and lists that helper. `name` may be `helper.method`. */
export function ownHelper(name: string, args: readonly Value[], file: Conversion): HelperCall {
  file.helpers.add(name);
  const filterName = liquidName(name);
  const readsAsFilter = args.length > 0 && /^(?!php[A-Z])[a-z][a-z\d]*([A-Z][a-z\d]+)*$/.test(name);
  if (readsAsFilter && !takenNames.has(filterName)) return { name: filterName, args };
  return { name: 'app_helper', args: [literal(name), ...args] };
}
