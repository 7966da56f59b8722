import { ViewHelper } from '../../../helpers/index.js';
import { toText } from '../../../views/index.js';

/** Returns a field of the user's identity: `{% identity 'name' %}` or `{% assign role = 'role' | identity %}`. */
export class IdentityHelper extends ViewHelper {
  /** Returns a field of the logged-in user's identity, or `undefined` for a guest. */
  async direct(field: unknown): Promise<unknown> {
    const identity = await this.view.exchange?.auth.identity();
    const name = toText(field);
    return identity && Object.hasOwn(identity, name) ? identity[name] : undefined;
  }
}
