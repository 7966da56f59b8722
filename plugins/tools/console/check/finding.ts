/** A `problem` fails the check. A `note` may well be meant. */
export interface Finding {
  readonly level: 'problem' | 'note';
  readonly kind: 'config' | 'route' | 'template' | 'acl' | 'action';
  readonly message: string;
}
