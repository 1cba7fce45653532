// A sweep as the command line conducts it: progress, Ctrl-C, shards and checkpoints.
export { conductSweep, type View } from './sweep';
