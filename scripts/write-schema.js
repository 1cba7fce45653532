// Writes workload.schema.json from the schema that the loader itself uses.
const fs = require('node:fs');
const path = require('node:path');
const prettier = require('prettier');
const { workloadJsonSchema } = require('../dist/scenarios/workload/schema/json-schema');

const file = path.join(__dirname, '..', 'workload.schema.json');
prettier
  .format(JSON.stringify(workloadJsonSchema()), { parser: 'json', printWidth: 100 })
  .then((text) => fs.writeFileSync(file, text));
