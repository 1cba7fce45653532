// A worker for the sweeps on a Redis. It loads zod and piscina, and BullMQ when it connects.
export { serve } from './worker';
