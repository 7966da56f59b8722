import { tmpdir } from 'node:os';
import * as z from 'zod';
import { option } from '../../kit/index.js';

/** Options of the `input` plugin. A size is a number of bytes, or text as in php.ini: `512K`, `8M`, `2G`. */
export interface InputOptions {
  /** The most bytes in a body, or in the text of a multipart one. 8M by default, as in PHP. */
  maxBodySize?: number | string;
  /** The most bytes in one file. 100M by default. */
  maxFileSize?: number | string;
  /** The most bytes in a whole multipart body. 512M by default, or `maxFileSize` plus `maxBodySize` if that is more. */
  maxUploadSize?: number | string;
  /** The most files in a body. 100 by default. */
  maxFiles?: number;
  /** The most fields in a query or a form. 10,000 by default. */
  maxFields?: number;
  /** The most pairs of brackets in a field's name, and the most levels in JSON. 64 by default. */
  maxDepth?: number;
  /** The folder for uploaded files during their request. The system's temporary folder by default. */
  uploadDirectory?: string | URL;
  /** Whether JSON bodies are parsed. On by default. */
  json?: boolean;
  /** Whether multipart bodies are parsed. On by default. */
  multipart?: boolean;
}

export type Limits = Record<Extract<keyof InputOptions, `max${string}`>, number>;

const mebibyte = 1024 * 1024;

export const options = z
  .strictObject({
    maxBodySize: option.size.default(8 * mebibyte),
    maxFileSize: option.size.default(100 * mebibyte),
    maxUploadSize: option.size.optional(),
    maxFiles: option.positive.default(100),
    maxFields: option.positive.default(10_000),
    maxDepth: option.positive.pipe(z.number().max(1000)).default(64),
    uploadDirectory: option.path.default(tmpdir),
    json: option.flag.default(true),
    multipart: option.flag.default(true),
  })
  .transform((given) => ({
    ...given,
    maxUploadSize: given.maxUploadSize ?? Math.max(512 * mebibyte, given.maxFileSize + given.maxBodySize),
  }));

export type Settings = z.output<typeof options>;
