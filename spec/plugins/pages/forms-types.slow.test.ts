import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { projectRoot, tempFolder } from '../../support/app.js';

const source = `
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { Controller, defineForm } from 'forecourt';
import * as v from 'valibot';
import * as z from 'zod';

const schema = z.object({ name: z.string().transform(Number), crew: z.array(z.object({ age: z.int() })).optional() });
const boat = defineForm(schema, { order: ['crew'], fields: { crew: { fields: { age: { label: 'Years' } } } } });
// @ts-expect-error -- no such field
defineForm(schema, { fields: { nane: {} } });
// @ts-expect-error -- no such member
defineForm(schema, { fields: { crew: { fields: { aeg: {} } } } });

export default class extends Controller {
  async indexAction() {
    const form = await this.helpers.form(boat, { values: { id: 1 }, fields: { name: { options: ['1'] } } });
    form.fields.crew.label satisfies string;
    // @ts-expect-error -- no such field
    form.fields.nane;
    // @ts-expect-error -- not known to be valid
    form.data.name;
    if (!form.valid) return;
    form.data.name satisfies number;
    // @ts-expect-error -- the output is a number
    form.data.name satisfies string;
    form.addError('crew[0][age]', 'Too young');
    // @ts-expect-error -- no such field
    form.addError('nane', 'Taken');

    const second = await this.helpers.form(defineForm(toStandardJsonSchema(v.object({ at: v.date() }))));
    const third = await this.helpers.form(defineForm(type({ at: 'Date' }), { fields: { at: { as: 'date' } } }));
    if (second.valid && third.valid) [second.data.at, third.data.at] satisfies Date[];
  }
}`;

test("the compiler infers a form's data and field names from its schema", (t) => {
  const folder = tempFolder(t, { 'package.json': '{"type":"module"}', 'form.ts': source });
  symlinkSync(join(projectRoot, 'node_modules'), join(folder, 'node_modules'));
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    paths: { forecourt: [join(projectRoot, 'dist/plugins/index.d.ts')] },
  };
  const faults = ts.getPreEmitDiagnostics(ts.createProgram([join(folder, 'form.ts')], options));
  assert.deepEqual(
    faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
    [],
  );
});
