// The command lines that make a run again.
export { flagArguments, guardFlags, repeatCommand, sourceArgument } from './repeat';
export { commandLine } from './shell';
