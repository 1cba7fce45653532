// Compares the built package's public API with the reports in api/. `--update` rewrites them.
// Whatever is in them is promised to users, so a line may be added but never taken away.
const path = require('node:path');
const { Extractor, ExtractorConfig } = require('@microsoft/api-extractor');

const root = path.join(__dirname, '..');
const ENTRIES = {
  seedloop: 'dist/index.d.ts',
  'fast-check': 'dist/engine/explore/fast-check.d.ts',
};

function check([name, entry]) {
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: path.join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: path.join(root, entry),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: {
            target: 'es2022',
            module: 'node16',
            types: ['node'],
            skipLibCheck: true,
          },
          files: [entry],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: path.join(root, 'api'),
        reportTempFolder: path.join(root, 'node_modules', '.cache', 'api'),
      },
      messages: {
        extractorMessageReporting: {
          default: { logLevel: 'none' },
          'ae-forgotten-export': { logLevel: 'none', addToApiReportFile: true },
        },
      },
    },
  });
  return Extractor.invoke(config, { localBuild: process.argv.includes('--update') }).succeeded;
}

if (!Object.entries(ENTRIES).map(check).every(Boolean)) {
  console.error('The public API has changed. If that is meant, run `npm run api -- --update`.');
  process.exitCode = 1;
}
