// Times one model once, and prints the result as JSON. Usage: child.js ENGINE MODEL SIZE [VARIANT]
const now = performance.now.bind(performance);

async function time(model, size, variant) {
  const start = now();
  const value = await model(Number(size), variant);
  const ms = now() - start;
  return JSON.stringify({ ms, value, megabytes: process.resourceUsage().maxRSS / 1024 });
}

if (require.main === module) {
  const [engine, name, ...args] = process.argv.slice(2);
  time(require(`./models/${engine}`)[name], ...args).then(console.log);
}

module.exports = { time };
