import { lazyPackage } from '../../../lazy.js';

export const d3Array = lazyPackage<typeof import('d3-array')>('d3-array');
export const d3Scale = lazyPackage<typeof import('d3-scale')>('d3-scale');
export const d3Shape = lazyPackage<typeof import('d3-shape')>('d3-shape');
