// `forecourt/views`: the types of views and engines, safe HTML, and reading files.
export { columnTextOf, withColumnText } from './column-dates.js';
export { type Moment, momentOf } from './moments.js';
export { type Reference, type RenderContext, type Variables, type ViewEngine, blankVariables } from './engine.js';
export type { EscapingReport, FragmentBody } from './engine.js';
export { renderStandalone } from './standalone.js';
export { isFile, isFolder, toPath } from './files.js';
export { liquidName, reservedLiquidNames } from './liquid/names.js';
export { phpConstants, phpFunctions } from './liquid/php/signatures.js';
export type { ConfigureLiquid, LiquidSettings } from './liquid/settings.js';
export { Markup, toHtml, toText } from './markup.js';
export { type MaybePromise, whenDone } from './maybe-promise.js';
export type { Outline, OutlineArgument, OutlineStep, OutlineValue } from './outline.js';
export { decodeText, readText } from './read-text.js';
export { type RenderOptions, scriptOf } from './script-name.js';
export type { Templates } from './script-paths.js';
export type { Template } from './template-sources.js';
export type { Located, OutputFilter, RenderObserver, View } from './view.js';
export type { ViewModel, Views } from './views.js';
