// What a template reads, prints and includes, as plain data. Each `at` is an offset in the template's text.

/** An argument of a filter, a helper or a tag. */
export interface OutlineArgument {
  /** Only a named argument has one. */
  readonly name?: string;
  /** What is passed. */
  readonly value: OutlineValue;
}

/** A value in a template. A filter's input is its first argument. */
export type OutlineValue =
  | { kind: 'literal'; value: string | number | boolean | null }
  | { kind: 'path'; start?: OutlineValue; keys: { key: OutlineValue; at: number }[] }
  | { kind: 'range' | 'operation' | 'choice' | 'unknown'; operands: OutlineValue[] }
  | { kind: 'filter' | 'helper'; name: string; args: OutlineArgument[]; body?: Outline; at: number };

/** One step of a template. `unknown` is a tag that may read or set anything. */
export type OutlineStep = { at: number } & (
  | { kind: 'print' | 'evaluate'; value: OutlineValue }
  | { kind: 'assign'; name: string; value: OutlineValue }
  | { kind: 'capture' | 'block'; name: string; body: Outline }
  | { kind: 'share'; name: string }
  | { kind: 'branch'; tests: OutlineValue[]; bodies: Outline[] }
  | { kind: 'loop'; name: string; counter: string; value: OutlineValue; body: Outline }
  | {
      kind: 'render' | 'include' | 'layout';
      value: OutlineValue;
      args: OutlineArgument[];
      each?: OutlineArgument;
      body?: Outline;
    }
  | { kind: 'unknown' }
);

/**
 * What a template reads, prints and includes, in order. It is plain data, which can go to another process.
 * Later releases can add kinds of steps and values, so treat any other kind as `unknown`.
 */
export type Outline = OutlineStep[];
