import type { Liquid } from 'liquidjs';

/** Adds tags and filters to a liquidjs instance. */
export type ConfigureLiquid = (liquid: Liquid) => void;

/** The settings of the Liquid engine. */
export interface LiquidSettings {
  /** The zone in which dates are shown, and read if they name none. `UTC` by default. */
  timeZone: string;
  /** The language of month and day names. `en-US` by default. */
  dateLocale: string;
  /** How deep `render`, `include` and `layout` may nest. 50 by default. */
  maxDepth: number;
  /** For how many milliseconds one template may render. 5,000 by default. */
  timeLimit: number;
  /** How many characters and list items one template's filters, captures and ranges may make. 20 million by default. */
  memoryLimit: number;
  /** Turns templates into JavaScript, which renders many times as fast. On by default. Off, liquidjs interprets them, as it always does in `development`. */
  compile: boolean;
  /** `contextual` escapes each output for its place, such as a URL or a script. `html`, the default, escapes all as text. */
  escaping?: 'html' | 'contextual';
  /** Reads templates again on every use. On in the `development` environment. */
  reload: boolean;
  /** Adds liquidjs tags and filters of your own. It is called for each of several instances. */
  configureLiquid?: ConfigureLiquid;
}
