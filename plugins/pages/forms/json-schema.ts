import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { ForecourtError } from '../../../kernel/index.js';

/** What JSON Schema has no word for. Each library is asked to add these through its own hook. */
interface Notes {
  /** The kind of value, where JSON has none. */
  native?: 'date' | 'bigint' | 'file' | 'undefined';
  /** The schema changes or replaces the input before it checks it, so its limits say nothing about the input. */
  lenient?: boolean;
  /** The schema trims the text before it checks it. */
  trims?: boolean;
  /** The flags of `pattern`, if the library tells them. */
  flags?: string;
}

/** The keywords that forms read. */
export interface JsonSchema extends Notes {
  $ref?: string;
  type?: string | string[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  allOf?: JsonSchema[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  items?: JsonSchema;
  prefixItems?: unknown;
  enum?: unknown[];
  const?: unknown;
  default?: unknown;
  title?: string;
  format?: string;
  pattern?: string;
  contentMediaType?: string;
  minLength?: number;
  maxLength?: number;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  minItems?: number;
  maxItems?: number;
}

interface ZodNode {
  _zod: {
    bag: { Class?: unknown };
    def: {
      type?: string;
      format?: string;
      pattern?: RegExp;
      in?: ZodNode;
      checks?: ZodNode[];
      tx?: (text: string) => unknown;
    };
  };
}

interface ValibotNode {
  type: string;
  class?: unknown;
  fallback?: unknown;
  requirement?: unknown;
}

function nativeOf(name: unknown): Notes {
  const native = (typeof name === 'function' ? name.name : String(name)).toLowerCase();
  if (native === 'blob' || native === 'uploadedfile') return { native: 'file' };
  return /^(date|bigint|file|undefined)$/.test(native) ? { native: native as Notes['native'] } : {};
}

/** zod keeps `trim()` as a function like any other, so only its source tells. */
const isTrim = (change: unknown): boolean => /^\(?(\w+)\)? ?=> ?\1\.trim\(\)$/.test(String(change));

function noteZod({ zodSchema, jsonSchema }: { zodSchema: ZodNode; jsonSchema: JsonSchema }): void {
  const { def, bag } = zodSchema._zod;
  Object.assign(jsonSchema, nativeOf(bag.Class ?? def.type));
  if (def.type === 'catch' || def.in?._zod.def.type === 'transform') jsonSchema.lenient = true;
  if (def.type !== 'string') return;
  const steps = [def, ...(def.checks ?? []).map((check) => check._zod.def)];
  // A change after the last check, as in `.max(9).toLowerCase()`, has no bearing on what is accepted.
  for (const { format, pattern, tx } of steps.slice(0, steps.findLastIndex((step) => !step.tx) + 1)) {
    if (format === 'datetime') jsonSchema.format = 'date-time';
    if (format === 'time') jsonSchema.format = 'time';
    if (format === 'regex') jsonSchema.flags = pattern?.flags;
    if (tx) jsonSchema[isTrim(tx) ? 'trims' : 'lenient'] = true;
  }
}

function noteValibotAction(context: { valibotAction: ValibotNode; jsonSchema: JsonSchema }): JsonSchema {
  const { valibotAction, jsonSchema } = context;
  const { type, requirement } = valibotAction;
  if (requirement instanceof RegExp && type === 'regex') return { ...jsonSchema, flags: requirement.flags };
  // Two actions share the format `date-time`, and only their patterns tell them apart.
  if (requirement instanceof RegExp && type.startsWith('iso_')) return { ...jsonSchema, pattern: requirement.source };
  if (type.startsWith('trim')) return { ...jsonSchema, trims: true };
  const changesInput = (valibotAction as { kind?: string }).kind === 'transformation';
  return changesInput ? { ...jsonSchema, lenient: true } : jsonSchema;
}

/** Without these options, each library throws at the first `Date` or refinement. */
const libraryOptions: Partial<Record<string, Record<string, unknown>>> = {
  zod: { unrepresentable: 'any', override: noteZod },
  valibot: {
    errorMode: 'ignore',
    overrideAction: noteValibotAction,
    overrideSchema: ({ valibotSchema, jsonSchema }: { valibotSchema: ValibotNode; jsonSchema: JsonSchema }) => ({
      ...jsonSchema,
      ...nativeOf(valibotSchema.class ?? valibotSchema.type),
      ...(valibotSchema.fallback !== undefined && { lenient: true }),
    }),
  },
  arktype: {
    fallback: {
      default: (context: { code: string; base: JsonSchema; domain?: string; proto?: unknown; unit?: unknown }) => {
        const name = context.code === 'unit' ? typeof context.unit : (context.domain ?? context.proto ?? context.code);
        return { ...context.base, ...nativeOf(name) };
      },
    },
  },
};

/** Returns the JSON Schema of what a schema takes as input. */
export function inputSchemaOf(schema: StandardSchemaV1): JsonSchema {
  const standard = (schema as Partial<StandardSchemaV1 & StandardJSONSchemaV1> | undefined)?.['~standard'];
  if (typeof standard?.validate !== 'function' || typeof standard.jsonSchema?.input !== 'function') {
    const message =
      'defineForm() takes a schema that has a Standard JSON Schema, such as z.object({ … }). ' +
      'Wrap a valibot schema in toStandardJsonSchema().';
    throw new ForecourtError('FORM_INVALID', message);
  }
  return standard.jsonSchema.input({ target: 'draft-2020-12', libraryOptions: libraryOptions[standard.vendor] });
}
