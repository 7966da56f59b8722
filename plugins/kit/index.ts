// `forecourt/kit`: what plugin authors share. Built-in plugins get it from here too.
export { preferredEncoding } from './accept-encoding.js';
export { actionPath, dashedName, isSameAction, isSameController } from './action-names.js';
export { addressMatcher } from './address-ranges.js';
export {
  type Annotated,
  type Annotation,
  type AnnotationDecorator,
  type AnnotationKind,
  type StaticAnnotations,
  annotationsOf,
  defineAnnotation,
  refuseStrayAnnotations,
} from './annotations.js';
export { clientKey } from './client-key.js';
export { formatTable, shortPath } from './command-output.js';
export { type Counters, type Quota, type Shortage, countersService, memoryCounters } from './counters.js';
export { driverHintPattern, hideValuesFromInspect, valueMask, withoutQueryValues } from './driver-errors.js';
export { allowHeader, allowsMethod, throwMethodNotAllowed } from './http-methods.js';
export { importFile } from './import-file.js';
export { optionalService, requireService, viewRendererOf } from './optional-services.js';
export { notePersonalUse, type PersonalUse, runAccessCheck } from './personal-use.js';
export { randomIdGenerator } from './random-ids.js';
export { loggablePath, redact, redactText } from './redact.js';
export { RedisConnection } from './redis-connection.js';
export { watchForRefusal } from './refusal.js';
export { isSecretName, secretHintPattern } from './secret-names.js';
export { type MemoryStoreUse, requireSharedStore } from './shared-stores.js';
export { StackIndex } from './stack-index.js';
export { escapeControls, hasColors, printableError, writeSafely } from './terminal.js';
export { respondWithText } from './text-response.js';
export { withTimeout } from './timeout.js';
export { urlDecode, urlEncode } from './url-coding.js';
export { type BootWarnings, bootWarningsOf, logOf, logWarnings, standardLogOf } from './warnings.js';
/** Zod schemas for a plugin's options. Each also accepts the text that a config file holds. */
export * as option from './option-types.js';
