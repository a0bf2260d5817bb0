import type { Format } from '../../render/format.js';

interface Range {
  readonly type: string;
  readonly quality: number;
}

export const essenceOf = (mediaType: string) => (mediaType.split(';')[0] ?? '').trim().toLowerCase();

function rangesOf(accept: string): Range[] {
  // A quoted parameter may hold a comma, and none that is quoted matters here.
  const parts = accept.replace(/"(?:[^"\\]|\\.)*"?/g, '').split(',');
  return parts.flatMap((part) => {
    const quality = Number(/;\s*q\s*=([^;]*)/i.exec(part)?.[1] ?? 1);
    return quality >= 0 && quality <= 1 ? [{ type: essenceOf(part), quality }] : [];
  });
}

/**
 * RFC 9110: each format takes the quality of the most specific range that covers it, and 0 rules it out.
 * Among equals, one that is named beats one under a wildcard, and then the earlier offer wins.
 */
export function negotiate(accept: string | null, offers: readonly Format[]): Format | undefined {
  const ranges = rangesOf(accept?.trim() || '*/*');
  const rated = offers.flatMap((format) => {
    const essence = essenceOf(format.mediaType);
    const matches = [essence, essence.replace(/\/.*/, '/*'), '*/*'].map((type) =>
      ranges.find((range) => range.type === type),
    );
    const vagueness = matches.findIndex(Boolean);
    const quality = matches[vagueness]?.quality ?? 0;
    return quality > 0 ? [{ format, quality, vagueness }] : [];
  });
  return rated.sort((a, b) => b.quality - a.quality || a.vagueness - b.vagueness)[0]?.format;
}
