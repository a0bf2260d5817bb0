import type * as BullMq from 'bullmq';
import type * as IoRedis from 'ioredis';
import { TallypressError } from '../../errors.js';
import { lazyPackage } from '../../lazy.js';

export const bullmq = lazyPackage<typeof BullMq>('bullmq');
export const ioredis = lazyPackage<typeof IoRedis>('ioredis');

export function loadPackages(): void {
  try {
    ioredis();
    bullmq();
  } catch (cause) {
    if (!(cause instanceof TallypressError)) throw cause;
    const message = 'A queue needs the packages "bullmq" and "ioredis". Install them with: npm install bullmq ioredis';
    throw new TallypressError('MISSING_PACKAGE', message, { cause });
  }
}
