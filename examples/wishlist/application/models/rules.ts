import type { Assertion } from 'forecourt/plugins/acl';
import type { Wish } from './WishStore.js';

/** The config names this factory as the service `isOwner`. */
export function isOwner(): Assertion {
  return ({ identity, subject }) => identity !== undefined && (subject as Wish | undefined)?.owner === identity.name;
}
