import { isIP } from 'node:net';
import type * as BullMQ from 'bullmq';
import type { Redis } from 'ioredis';
import { printable } from '../../../engine/base/text';
import { InputError } from '../../input';

const FORM = 'redis://[user:password@]host[:port][/database], or rediss:// for TLS';
const CONNECT_TIMEOUT = 5000;
const RECONNECT_EVERY = 500;

/** Where a Redis is, and how to log in. */
export interface Address {
  host: string;
  port: number;
  db: number;
  username?: string;
  password?: string;
  tls?: object;
}

/** Reads a Redis URL. Its errors never repeat the text, which may hold a password. */
export function parseAddress(text: string): Address {
  try {
    const { protocol, username, password, hostname, port, pathname, search, hash } = new URL(text);
    const isSound = /^rediss?:$/.test(protocol) && /^(\/\d{0,5})?$/.test(pathname + search + hash);
    if (isSound && hostname !== '') {
      const host = hostname.replace(/^\[|\]$/g, '');
      // Hosted servers choose their certificate by the name, which Node does not send unasked.
      const tls = isIP(host) ? {} : { servername: host };
      return {
        host,
        port: Number(port || 6379),
        db: Number(pathname.slice(1)),
        username: decodeURIComponent(username) || undefined,
        password: decodeURIComponent(password) || process.env.SEEDLOOP_REDIS_PASSWORD || undefined,
        tls: protocol === 'rediss:' ? tls : undefined,
      };
    }
  } catch {
    // Node's own error would carry the text.
  }
  throw new InputError(
    `--redis needs a URL of the form ${FORM}. Percent-encode the signs in a password.`,
  );
}

async function loadLibraries(): Promise<[typeof BullMQ, typeof import('ioredis')]> {
  try {
    return [await import('bullmq'), await import('ioredis')];
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    throw new InputError(
      '--redis needs two optional packages that are not installed. Run: npm install bullmq ioredis',
    );
  }
}

/** The connections to one Redis. Once open they reconnect for ever, and commands wait meanwhile. */
export class Connection {
  /** For messages. It leaves out the user and the password. */
  readonly name: string;

  private constructor(
    readonly bullmq: typeof BullMQ,
    readonly address: Address,
    readonly client: Redis,
    private readonly subscriber: Redis,
  ) {
    this.name = `Redis at ${printable(address.host)}:${address.port}`;
  }

  /** Rejects with an {@link InputError} if Redis cannot be used now. */
  static async open(address: Address): Promise<Connection> {
    const [bullmq, { Redis }] = await loadLibraries();
    const create = (): Redis =>
      new Redis({
        ...address,
        lazyConnect: true,
        maxRetriesPerRequest: null,
        retryStrategy: () => RECONNECT_EVERY,
      });
    const connection = new Connection(bullmq, address, create(), create());
    const connecting = [connection.client, connection.subscriber].map(
      (client) =>
        // The listener stays. A lost connection shows in `isUp`, and is not an error.
        new Promise((resolve, reject) =>
          client.on('error', reject).connect().then(resolve, reject),
        ),
    );
    try {
      await within(CONNECT_TIMEOUT, Promise.all(connecting));
      return connection;
    } catch (error) {
      connection.close();
      throw connection.explain(error);
    }
  }

  get isUp(): boolean {
    return this.client.status === 'ready' && this.subscriber.status === 'ready';
  }

  /** What Redis or the network said, as an error fit to print. */
  explain(error: unknown): InputError {
    const { message, code } = error as NodeJS.ErrnoException;
    const { password } = this.address;
    const text = message || String(code);
    // A server that does not know a command repeats its arguments, even those of a log-in.
    const cause = password === undefined ? text : text.replaceAll(password, '***');
    return new InputError(`Cannot use ${this.name}: ${printable(cause)}`);
  }

  /** Messages are not stored, so one that is sent while a connection is down is lost. */
  async publish(topic: string, message: object): Promise<void> {
    await this.client.publish(this.#channel(topic), JSON.stringify(message));
  }

  async subscribe(topic: string, listener: (text: string) => void): Promise<void> {
    this.subscriber.on('message', (_, text: string) => listener(text));
    await this.subscriber.subscribe(this.#channel(topic)).catch((error) => {
      this.close();
      throw this.explain(error);
    });
  }

  close(): void {
    this.client.disconnect();
    this.subscriber.disconnect();
  }

  /** All the databases of a Redis share its channels. */
  #channel(topic: string): string {
    return `seedloop:${this.address.db}:${topic}`;
  }
}

/** `promise`, unless it takes more than `time` real milliseconds, as it would with Redis gone. */
export function within<T>(time: number, promise: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no answer in ${time / 1000} s`)), time);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
