import { printable } from '../../base/text';
import { callSites, isEngine, userFrames } from '../context/stack';

/** The last `node_modules` of a path counts: packages nest, and pnpm keeps them in a store. */
const PACKAGE = /.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;

/** What stands between a caller and Node without having a part in it. */
const SPIES = /^(jest-mock|@vitest.spy|tinyspy|sinon)$/;

/** A sentence that names the package whose code is on top of a stack, and the one that the user called. */
export function blame(stack: Error): string {
  const owners = userFrames(stack).map((frame) => PACKAGE.exec(frame)?.[1].replace('\\', '/'));
  const user = owners.indexOf(undefined);
  const above = (user < 0 ? owners : owners.slice(0, user)) as string[];
  const packages = above.filter((name) => !SPIES.test(name)).map(printable);
  if (packages.length === 0) return '';
  const [maker, called] = [packages[0], packages[packages.length - 1]];
  return ` The package ${maker} made the call${called === maker ? '' : `, for ${called}`}.`;
}

/** Whether Mocha is setting a timer for itself, as it does when a test calls `done` or `this.timeout`. */
export function underMocha(): boolean {
  if (!process.argv[1]?.includes('mocha')) return false;
  const files = callSites(12).map((site) => site.getFileName() ?? '');
  const caller = files.find((file) => file !== '' && !file.startsWith('node:') && !isEngine(file));
  return PACKAGE.exec(caller ?? '')?.[1] === 'mocha';
}
