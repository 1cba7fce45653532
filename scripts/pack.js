// Joins the compiled engine into two files. Node takes longer to find and open its small files than
// to run them, and every test process pays for that. Each module keeps its own code and scope, and
// still runs on first use: a bundler would rename classes, whose names show in reports.
const fs = require('node:fs');
const { posix: path } = require('node:path');

/** A `require` of one of our own files. */
const REQUIRE = /\brequire\(["'](\.[^"']*)["']\)/g;

/** Lines that load a file at once, and those by which Node finds the names for an `import`. */
const AT_ONCE = /^((const|var) \w+ = )?(__\w+\()?require\(.*/gm;
const PASSED_ON = /^__exportStar\(.*/gm;

const LOADER = `const loaded = new Map();
function __load(file) {
  if (!loaded.has(file)) modules[file](loaded.set(file, {}).get(file));
  return loaded.get(file);
}
exports.__load = __load;
`;

/** Packs what `seedloop/core` loads, and what the first simulation or search adds to the package. */
function pack(dist) {
  const code = new Map();
  for (const entry of fs.readdirSync(dist, { recursive: true })) {
    const file = entry.replaceAll('\\', '/');
    if (file.endsWith('.js')) code.set(file, fs.readFileSync(path.join(dist, file), 'utf8'));
  }

  function resolve(from, name) {
    const target = path.join(path.dirname(from), name);
    return [target, `${target}.js`, `${target}/index.js`].find((file) => code.has(file));
  }

  function requiredBy(file, lines) {
    const text = code.get(file).match(lines)?.join('\n') ?? '';
    return [...text.matchAll(REQUIRE)].flatMap(([, name]) => resolve(file, name) ?? []);
  }

  function reach(starts, lines) {
    const found = new Set(starts);
    for (const file of found) for (const next of requiredBy(file, lines)) found.add(next);
    return [...found].sort();
  }

  // The command asks for base/text.js before it needs any of the engine.
  const apart = new Set([...reach(['index.js'], PASSED_ON), 'engine/base/text.js']);
  const atImport = new Set(reach(['index.js'], AT_ONCE));
  const forTests = reach(['engine/explore/simulate.js', 'engine/explore/explore.js'], AT_ONCE);
  const packs = {
    'engine/core.pack.js': reach(['core.js'], AT_ONCE).filter((file) => !apart.has(file)),
    'engine/explore.pack.js': forTests.filter((file) => !atImport.has(file)),
  };
  const homeOf = (file) => Object.keys(packs).find((name) => packs[name].includes(file));

  /** The code of `file`, as it must read in `home`. */
  function moved(file, home) {
    const way = (target) => `./${path.relative(path.dirname(home), target)}`;
    const text = code.get(file).replace(REQUIRE, (call, name) => {
      const target = resolve(file, name);
      const there = homeOf(target);
      if (there === undefined) return home === file ? call : `require("${way(target)}")`;
      return `${there === home ? '' : `require("${way(there)}").`}__load("${target}")`;
    });
    if (home === file) return text;
    return text.replaceAll('__dirname', `(__dirname + "/${way(path.dirname(file))}")`);
  }

  for (const file of code.keys()) {
    if (homeOf(file) === undefined) fs.writeFileSync(path.join(dist, file), moved(file, file));
    else fs.rmSync(path.join(dist, file));
  }
  for (const [name, files] of Object.entries(packs)) {
    // The brackets have V8 compile each as it reads it, and not read it twice.
    const parts = files.map(
      (file) => `"${file}": (function (exports) {\n${moved(file, name)}}),\n`,
    );
    fs.writeFileSync(path.join(dist, name), `const modules = {\n${parts.join('')}};\n${LOADER}`);
  }
}

module.exports = { pack };
