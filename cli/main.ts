#!/usr/bin/env node
import { runCommand } from './program';
import { openTerminal } from './terminal';

const terminal = openTerminal();
// If Node runs out of things to do before the command ends, that must not look like a pass.
process.exitCode = 1;
process.once('beforeExit', () => {
  terminal.err.write('seedloop: the scenario is waiting for a promise that can never settle.\n');
});
// It exits outright, because a user's module may have left a timer or a socket open.
void runCommand(process.argv.slice(2), terminal).then((code) => process.exit(code));
