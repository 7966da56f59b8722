import { ForecourtError } from '../../kernel/index.js';
import { toText } from '../../views/markup.js';
import { ViewHelper } from './view-helper.js';

/**
 * `{{ 'priceTag' | app_helper: cents }}` calls a helper by name, and `'shop.total'` one of its methods. The helper is
 * looked up only when the call is reached, so a converted template parses before its helpers have been ported.
 */
export class AppHelper extends ViewHelper {
  static override readonly replaceable = true;

  direct(name: unknown, ...args: unknown[]): unknown {
    const [helper = '', method] = toText(name).split('.');
    const { helperSet, module } = this.view;
    if (method === undefined) return helperSet.call(helper, args);
    const instance = helperSet.instanceOf(helper, module);
    const member: unknown = method in ViewHelper.prototype ? undefined : Reflect.get(instance, method);
    if (typeof member === 'function') return Reflect.apply(member, instance, args);
    throw new ForecourtError('HELPER_INVALID', `"${helper}" has no ${method}(). Add it`);
  }
}
