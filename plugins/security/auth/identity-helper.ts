import { ViewHelper } from '../../../helpers/index.js';
import { toText } from '../../../views/index.js';

/** `{% identity 'name' %}`, or `{% assign role = 'role' | identity %}`: a field of the visitor's identity. Nil for a guest. */
export class IdentityHelper extends ViewHelper {
  async direct(field: unknown): Promise<unknown> {
    const identity = await this.view.exchange?.auth.identity();
    const name = toText(field);
    return identity && Object.hasOwn(identity, name) ? identity[name] : undefined;
  }
}
