import type { Readable } from 'node:stream';

export type WholeBody = string | Uint8Array | Readable;

export type Edit =
  | { kind: 'write' | 'append' | 'prepend'; segment: string; text: string }
  | { kind: 'whole'; body: WholeBody | undefined }
  | { kind: 'clear' };

/** A body is kept as the list of its edits, so that a place can be held in it and a failed action's part undone. */
export function segmentsOf(edits: readonly Edit[]): Map<string, string> {
  let segments = new Map<string, string>();
  for (const edit of edits) {
    if (edit.kind === 'clear') segments.clear();
    else if (edit.kind === 'write') segments.set(edit.segment, (segments.get(edit.segment) ?? '') + edit.text);
    else if (edit.kind !== 'whole') {
      segments.delete(edit.segment);
      if (edit.kind === 'append') segments.set(edit.segment, edit.text);
      else segments = new Map([[edit.segment, edit.text], ...segments]);
    }
  }
  return segments;
}

export function wholeBodyOf(edits: readonly Edit[]): WholeBody | undefined {
  for (let at = edits.length - 1; at >= 0; at--) {
    const edit = edits[at] as Edit;
    if (edit.kind === 'whole') return edit.body;
    if (edit.kind === 'clear') break;
  }
  return undefined;
}
