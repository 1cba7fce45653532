// The screen, Ctrl-C, and the files that flags name.
export { Interrupt } from './interrupt';
export { checkOutputFile, writeOutputFile } from './output-file';
export { CLEAR_LINE, openTerminal, type Channel, type ExitCode, type Terminal } from './terminal';
export { IN_A_FILE, paint, printableLines, table, widthOf, wrap, type Look } from './text';
