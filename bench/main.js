const { availableParallelism, cpus } = require('node:os');
const { Argument, program } = require('commander');

const SECTIONS = ['peers', 'scale', 'start', 'search', 'sweep'];

program
  .name('npm run bench --')
  .description('Times seedloop beside its peers, in fresh processes. Run it on an idle machine.')
  .addArgument(new Argument('[sections...]', 'by default, all').choices(SECTIONS))
  .option('--repeats <n>', 'how many runs each median is taken over', '5')
  .action(async (sections, options) => {
    const repeats = Number(options.repeats);
    if (!Number.isInteger(repeats) || repeats < 1) program.error('--repeats must be 1 or more');
    console.log(
      `Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}; medians of ${repeats}`,
    );
    for (const section of sections.length > 0 ? sections : SECTIONS)
      await require(`./sections/${section}`)(repeats);
  })
  .parseAsync();
