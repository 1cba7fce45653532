// A sweep as the command line conducts it: progress, Ctrl-C, shards and checkpoints.
export { conductSweep, parseThreadFlags, parseWorkers, type View } from './sweep';
