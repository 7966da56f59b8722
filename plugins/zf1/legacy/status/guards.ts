import type { ParseFault, Place } from './php-source.js';

/** A piece of PHP that runs around actions, or that may. Any such code can be an access check. */
export interface Guard extends Place {
  /** Its name in `waive[]` and `replace[]`. */
  readonly id: string;
  /** `unknown` is code that could not be read. */
  readonly kind: 'plugin' | 'helper' | 'controller' | 'unknown';
  /** The methods that run, where it is a plugin or a helper. */
  readonly hooks: readonly (Place & { readonly name: string })[];
  /** Why its code could not be read. */
  readonly reason?: string;
  /** Whether `resources.frontController.plugins` lists it, so that the boot demands it too. */
  readonly isListed?: boolean;
}

export const hookOf = ({ name, file, line }: Guard['hooks'][number]): Guard['hooks'][number] => ({ name, file, line });

/** A guard for code that could not be read. `reason` continues a sentence that starts with `id`. */
export function unknownGuard(id: string, { file, line, reason }: Place & { reason: string }): Guard {
  return { id, kind: 'unknown', file, line, hooks: [], reason };
}

export const unparsedGuard = (id: string, fault: ParseFault): Guard =>
  unknownGuard(id, { ...fault, reason: `cannot be parsed: ${fault.reason}` });

/** The guards that run around every action. Of two with one id, the first is kept. */
export class GlobalGuards {
  /** By id in lower case, as PHP ignores the case of a class's name. */
  readonly byId = new Map<string, Guard>();

  add(guard: Guard): void {
    if (!this.byId.has(guard.id.toLowerCase())) this.byId.set(guard.id.toLowerCase(), guard);
  }

  addUnknown(id: string, place: Place, reason: string): void {
    this.add(unknownGuard(id, { ...place, reason }));
  }
}
