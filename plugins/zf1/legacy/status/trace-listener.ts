import type { PhpMethod } from './php-classes.js';
import type { ParseFault, Place } from './php-source.js';
import type { Value } from './php-values.js';

/** A call of a method or function in the traced code. */
export interface Call extends Place {
  /** In lower case. */
  readonly name: string;
  /** The object, or the class's name for a static call. */
  readonly receiver: Value;
  readonly args: readonly Value[];
  /** The method in which the call is written. */
  readonly within: PhpMethod | undefined;
  /** Whether PHP may not reach it. */
  readonly isConditional: boolean;
}

/** Hears what a `Tracer` meets and cannot follow. */
export interface TraceListener {
  /** Hears a call whose code is not the application's. May return its result. */
  call(call: Call): Value;
  unparsed(fault: ParseFault): void;
  /** Hears of an `include` whose file cannot be told. */
  unknownInclude(place: Place): void;
}
