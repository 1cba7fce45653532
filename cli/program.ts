// The commands and their flags.
import { Command, CommanderError, Option } from 'commander';
import { printable } from '../engine/base/text';
import { InputError } from '../scenarios/input';
import * as commands from './commands';
import { addArrivalFlags, addSweepFlags, hidePasswords, parseFlags } from './flags';
import { printableLines, type ExitCode, type Terminal } from './terminal';

const SCENARIO = 'a built-in name, a .ts or .js file, or a workload file';

const GOAL = "this holds, as in 'latency.p99<500ms'; repeat for more";

const USAGE_HINT = 'Parameters are given as --set name=value. For the flags, add --help.';

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  seedloop ${line}`).join('\n')}`;

/** Adds a command that takes a scenario, with the flags that say which one exactly. */
function scenarioCommand(program: Command, name: string, description: string): Command {
  const command = program
    .command(name)
    .description(description)
    .argument('<scenario>', SCENARIO)
    .option('--set <name=value>', 'set a parameter; repeat for more', collect)
    .showHelpAfterError(USAGE_HINT);
  return addArrivalFlags(command);
}

function addBounds(command: Command): Command {
  return command
    .option('--max-time <duration>', 'fail a run that has not ended by this virtual time')
    .option('--max-steps <count>', 'fail a run that has not ended within this many steps');
}

function addReports(command: Command): Command {
  return command
    .option('--report <file.html>', 'write a page to look at, with a timeline of the tasks')
    .option('--chrome-trace <file.json>', 'write the timeline for Perfetto');
}

function addFormats(command: Command): Command {
  return command
    .option(
      '--metrics <names>',
      "print only these, as in latency.p99,'*.utilization'; or all",
      collect,
    )
    .option('--json', 'print JSON')
    .addOption(new Option('--csv', 'print CSV, one row for each setting').conflicts('json'))
    .option('--output <file>', 'write the results to a file instead of stdout');
}

/** Lets `--output x.csv` or `x.json` stand for the flag, so that no table is saved under that name. */
function inferFormat(command: Command): void {
  const { output = '', json, csv, shard } = command.opts<Record<string, string | undefined>>();
  if (json || csv || shard !== undefined) return;
  const format = /\.(csv|json)$/i.exec(output)?.[1].toLowerCase();
  if (command.options.some((option) => option.name() === format))
    command.setOptionValue(format!, true);
}

function defineList(program: Command): Command {
  return program
    .command('list')
    .description('list the built-in scenarios, or the parameters of one scenario')
    .argument('[scenario]', SCENARIO)
    .option('--json', 'print JSON');
}

function defineRun(program: Command): Command {
  const command = scenarioCommand(program, 'run', 'run a scenario and print what it measured')
    .option('--seed <seed>', 'a number or any text (default: 0)')
    .option('--warmup <duration>', 'count nothing before this virtual time')
    .option('--replications <count>', 'run this many seeds, and give 95% intervals')
    .option('--vary <name=values>', 'compare 1..8, 0..100:25 or a,b,c; repeat to combine', collect)
    .addOption(
      new Option('--goal <goal>', `exit with 1 unless ${GOAL}`)
        .argParser(collect)
        .conflicts('shard'),
    )
    .option(
      '--items <file.csv>',
      'write a row for each item: its times at each stage, and its fate',
    );
  return addSweepFlags(addFormats(addReports(addBounds(command))))
    .addOption(
      new Option('--trace', 'print each event of the run').conflicts(['replications', 'vary']),
    )
    .addHelpText(
      'after',
      examples(
        'run producer-consumer --seed 1 --set consumers=4 --json',
        'run producer-consumer --vary consumers=1..4 --replications 20 --warmup 5s',
        'run producer-consumer --arrivals requests.csv --vary consumers=2..8',
        'run shop.yaml --set load=2',
        'run ./bank.ts --trace',
      ),
    );
}

function defineSize(program: Command): Command {
  const command = scenarioCommand(program, 'size', 'find the fewest or the most that meet a goal')
    .requiredOption(
      '--vary <name=range>',
      'where to look: 1..200, 0.5..4, 0..100:25 or a,b,c',
      collect,
    )
    .requiredOption('--goal <goal>', `find where ${GOAL}`, collect)
    .option('--seed <seed>', 'the first seed of every setting (default: 0)')
    .option('--warmup <duration>', 'count nothing before this virtual time')
    .option('--replications <count>', 'the most runs of one setting (default: 160)')
    .option('--max-backlog <count>', 'stop a run that falls this far behind (default: 500000)');
  return addSweepFlags(addBounds(command), ['workers', 'runTimeout', 'runMemory'])
    .option('--report <file.html>', 'write a page with the curve, the goal and the answer')
    .option('--json', 'print JSON')
    .option('--output <file>', 'write the answer to a file instead of stdout')
    .addHelpText(
      'after',
      examples(
        "size producer-consumer --set service=50ms --vary consumers=1..200 --goal 'wait.p95<20ms'",
        "size shop.yaml --vary load=0.5..4 --goal 'latency.p99<3s' --goal 'dropped=0'",
      ),
    );
}

function defineExplore(program: Command): Command {
  const command = scenarioCommand(
    program,
    'explore',
    'search for a schedule that fails, and shrink it',
  )
    .option('--runs <count>', 'how many runs to try (default: 1000)')
    .option('--budget <duration>', 'search for this much real time')
    .option('--seed <seed>', 'the first seed (default: a random one)')
    .option('--strategy <name>', 'mix (default), uniform, pct, pos, hold-back or exhaustive')
    .option('--keep-going', 'use all the runs, and report each distinct failure')
    .option('--no-shrink', 'report a failure as it was found')
    .option('--lateness <duration>', 'let timers fire up to this much late')
    .option('--drift <duration>', 'let timers start up to this much after they are set')
    .option('--keep-alive', "let unref'd timers fire when nothing else is left")
    .option('--check-determinism', 'make every run twice, and fail if the two differ')
    .option('--regression <token>', 'first replay this token or file; repeat for more', collect);
  return addSweepFlags(addReports(addBounds(command)))
    .option('--json', 'print JSON')
    .option('--output <file>', 'write the summary to a file instead of stdout')
    .addHelpText(
      'after',
      examples('explore dining-philosophers', 'explore ./pool.ts --budget 5min --lateness 2ms'),
    );
}

function defineReplay(program: Command): Command {
  return addReports(scenarioCommand(program, 'replay', 'repeat a run that explore found'))
    .argument('<token>', "the failure's token, or a file that holds it")
    .option('--trace', 'print each event of the run')
    .option('--json', 'print JSON');
}

function defineMerge(program: Command): Command {
  const command = addFormats(
    program
      .command('merge')
      .description('put the shards of a run or a search together, and print the answer')
      .argument('<files...>', 'one file from each --shard, in any order'),
  );
  command.option('--goal <goal>', `exit with 1 unless ${GOAL}`, collect);
  addReports(command).option('--scenario <scenario>', 'the scenario again, to draw a timeline');
  return addArrivalFlags(command).addHelpText('after', examples('merge shards/*.jsonl --json'));
}

function defineWorker(program: Command): Command {
  const command = program
    .command('worker')
    .description('make runs for "run --redis" and "explore --redis", until stopped')
    .argument('<scenario>', SCENARIO)
    .requiredOption('--redis <url>', 'such as redis://host:6379')
    .option('--workers <count>', 'use this many threads (default: all cores)');
  return addArrivalFlags(command);
}

function defineProgram(terminal: Terminal, finish: (code: ExitCode) => void): Command {
  const { out, err } = terminal;
  const program = new Command('seedloop')
    .description('Deterministic simulation on a virtual clock.')
    .option('-V, --version', 'print the version')
    .on('option:version', () => {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- found from source and dist
      out.write(`${(require('seedloop/package.json') as { version: string }).version}\n`);
      throw new CommanderError(0, 'commander.version', '');
    })
    .addHelpText(
      'after',
      '\nExit codes: 0 passed, 1 failed or missed a goal, 2 bad usage or input, 130 interrupted.',
    )
    .hook('preAction', (_, command) => inferFormat(command))
    .exitOverride()
    .configureOutput({
      writeOut: (text) => out.write(text),
      writeErr: (text) => err.write(text),
      getOutHelpWidth: () => out.columns,
      getErrHelpWidth: () => err.columns,
      outputError: (text, write) =>
        write(text.replace(/^error:/, 'seedloop:').replace(/[^\n]+/g, printable)),
    });
  defineList(program).action(async (source, flags) => {
    finish(await commands.list(source, flags, terminal));
  });
  defineRun(program).action(async (source, typed) => {
    finish(await commands.run(source, await parseFlags('run', typed), terminal));
  });
  defineSize(program).action(async (source, typed) => {
    finish(await commands.size(source, await parseFlags('size', typed), terminal));
  });
  defineExplore(program).action(async (source, typed) => {
    finish(await commands.explore(source, await parseFlags('explore', typed), terminal));
  });
  defineReplay(program).action(async (source, token, typed) => {
    finish(await commands.replay(source, token, await parseFlags('replay', typed), terminal));
  });
  defineMerge(program).action(async (files, typed) => {
    finish(await commands.merge(files, await parseFlags('merge', typed), terminal));
  });
  defineWorker(program).action(async (source, typed) => {
    finish(await commands.worker(source, await parseFlags('worker', typed), terminal));
  });
  return program;
}

/** Carries out one command line. It never rejects. */
export async function runCommand(args: readonly string[], given: Terminal): Promise<ExitCode> {
  // Any message may repeat an argument, such as a Redis URL that was put in the wrong place.
  const write = (text: string): void => given.err.write(hidePasswords(text, args));
  const terminal = { ...given, err: { ...given.err, write } };
  let exitCode: ExitCode = 0;
  try {
    await defineProgram(terminal, (code) => (exitCode = code)).parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const { TokenError } = await import('../engine/explore');
    if (error instanceof InputError || error instanceof TokenError) {
      terminal.err.write(`seedloop: ${printableLines(error.message)}\n`);
      return 2;
    }
    terminal.err.write(`${printableLines(String((error as Error | undefined)?.stack ?? error))}\n`);
    return 1;
  }
}
