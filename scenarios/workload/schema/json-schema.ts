import { z } from 'zod';
import { FORMS } from './fields';
import { workloadSchema } from './schema';

function describe(schema: z.ZodType): Record<string, unknown> {
  const json = z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    override({ zodSchema, jsonSchema }) {
      const forms = FORMS.get(zodSchema);
      if (forms !== undefined) jsonSchema.anyOf = forms.map(describe);
    },
  });
  if (schema !== workloadSchema) delete json.$schema;
  return json;
}

/** The JSON Schema of workload files. A test holds workload.schema.json to it. */
export function workloadJsonSchema(): Record<string, unknown> {
  return describe(workloadSchema);
}
