// Times one model once. Usage: node child.js ENGINE MODEL SIZE [VARIANT]
const [engine, name, size, variant] = process.argv.slice(2);
const model = require(`./models/${engine}`)[name];
const now = performance.now.bind(performance);

async function main() {
  const start = now();
  const value = await model(Number(size), variant);
  const ms = now() - start;
  console.log(JSON.stringify({ ms, value, megabytes: process.resourceUsage().maxRSS / 1024 }));
}

main();
