// The ESLint rule that holds the layout of docs/architecture.md: what each folder may import, that a
// part is entered only by its doors, and that no imports run in a circle between folders. Type
// imports count like any other.
const fs = require('node:fs');
const { isBuiltin } = require('node:module');
const path = require('node:path');
const ts = require('typescript');

const isSource = (file) => /\.m?ts$/.test(file) && !/\.test\.|(^|\/)fixtures\//.test(file);
const isWithin = (place, file) => `${file}/`.startsWith(`${place}/`);

/** The imports of a project. Files and folders are named from its root. */
class Imports {
  #byFolder = new Map();

  constructor(root) {
    this.root = root;
  }

  nameOf(absolute) {
    return path.relative(this.root, absolute).split(path.sep).join('/');
  }

  /** The file, without its extension, that a relative import in `file` names. */
  targetOf(file, specifier) {
    const target = path.resolve(this.root, path.dirname(file), specifier);
    const isFolder = !fs.existsSync(`${target}.ts`) && fs.existsSync(path.join(target, 'index.ts'));
    return this.nameOf(isFolder ? path.join(target, 'index') : target);
  }

  /** The folders that the source files of `folder` itself import from. */
  of(folder) {
    if (!this.#byFolder.has(folder)) {
      const targets = fs
        .readdirSync(path.join(this.root, folder))
        .map((name) => path.posix.join(folder, name))
        .filter(isSource)
        .flatMap((file) =>
          ts
            .preProcessFile(fs.readFileSync(path.join(this.root, file), 'utf8'), true, true)
            .importedFiles.filter(({ fileName }) => /^\.(?!.*\.json$)/.test(fileName))
            .map(({ fileName }) => path.posix.dirname(this.targetOf(file, fileName))),
        );
      this.#byFolder.set(folder, new Set(targets));
    }
    return this.#byFolder.get(folder);
  }

  /** The shortest chain of imports that leads from one folder to another, if there is one. */
  chain(from, to) {
    const chains = new Map([[from, [from]]]);
    for (const [folder, chain] of chains) {
      for (const next of this.of(folder)) if (!chains.has(next)) chains.set(next, [...chain, next]);
    }
    return chains.get(to);
  }
}

let imports;

module.exports = {
  meta: { schema: false },
  create(context) {
    // `allow` has the files and folders that `folder` may import besides itself.
    const [{ root, folder, allow, portable }] = context.options;
    if (imports?.root !== root) imports = new Imports(root);
    const file = imports.nameOf(context.filename);
    const home = path.posix.dirname(file);

    function whyNot(target) {
      const part = target.split('/', 2).join('/');
      const doors = allow.filter((place) => isWithin(part, place));
      if (doors.length > 0) return `${part} is entered only by ${doors.join(', ')}`;
      return `it may import only ${[folder, ...allow].join(', ')}`;
    }

    function check(source) {
      if (typeof source?.value !== 'string') return;
      const refuse = (why) =>
        context.report({
          node: source,
          message: `${folder} may not import ${source.value}: ${why}.`,
        });
      if (portable && isBuiltin(source.value)) refuse('it must run in a browser too');
      if (!source.value.startsWith('.')) return;
      const target = imports.targetOf(file, source.value);
      if (![folder, ...allow].some((place) => isWithin(place, target)))
        return refuse(whyNot(target));
      const other = path.posix.dirname(target);
      if (other === home || !isSource(file) || target.endsWith('.json')) return;
      const chain = imports.chain(other, home);
      if (chain) refuse(`that closes the circle ${[home, ...chain].join(' -> ')}`);
    }

    return {
      'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration, TSImportType':
        (node) => check(node.source),
      TSExternalModuleReference: (node) => check(node.expression),
      'CallExpression[callee.name="require"]': (node) => check(node.arguments[0]),
    };
  },
};
