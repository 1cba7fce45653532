import { join } from 'node:path';
import ts from 'typescript';

const root = join(__dirname, '..', '..');

test('results keep their types through yield*, await and every way of combining waits', () => {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);
  const file = join(__dirname, 'fixtures', 'inference.ts');
  const program = ts.createProgram([file], {
    ...options,
    paths: { seedloop: [join(root, 'index.ts')] },
  });
  const source = program.getSourceFile(file) as ts.SourceFile;
  const problems = program.getSemanticDiagnostics(source).map(({ start = 0, messageText }) => {
    const { line } = source.getLineAndCharacterOfPosition(start);
    return `line ${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
  });
  expect(problems).toEqual([]);
});
