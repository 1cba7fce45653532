// Shards and checkpoints. It loads zod, to check what is read.
export { formatSweepFile, labelsOf, type Header } from './file';
export { mergeShards, resume } from './merge';
