import { withoutNoise } from '../../values/decimal.js';
import { parseDuration } from '../../values/time.js';

const CLOCK = /^(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?(?:\s?([ap])\.?m\.?)?$/i;
const ISO = /^(-?)P(?:(\d+)D)?T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?$/;
const part = (units: string) => `(?:(\\d+(?:\\.\\d+)?) ?(?:${units}) ?)?`;
const WORDS = new RegExp(
  `^(-?)${part('d|days?')}${part('h|hrs?|hours?')}${part('m|mins?|minutes?')}${part('s|secs?|seconds?')}$`,
  'i',
);

/** A time of day, with or without AM and PM, as `14:30:00`. */
export function parseClock(text: string): string | undefined {
  const [found, hourText, minutes, seconds = '00', fraction = '', half] = CLOCK.exec(text) ?? [];
  const written = Number(hourText);
  if (!found || written > (half ? 12 : 23)) return undefined;
  const hour = half ? (written % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : written;
  return `${String(hour).padStart(2, '0')}:${minutes}:${seconds}${Number(fraction) > 0 ? `.${fraction}` : ''}`;
}

/** Seconds from `8:30`, `2:30 PM` (since midnight), `1h 30m`, `45 min` or `PT1H30M`. */
export function parseSpan(text: string): number | undefined {
  if (text.length > 60 || !/^-?(\d|P[\dT]).*[:a-zA-Z]/.test(text)) return undefined;
  if (text.includes(':')) return parseDuration(text) ?? parseDuration(parseClock(text) ?? '');
  // Alone, "5m", "3D" and "80s" are likelier to be metres, a name and a decade.
  if (/^-?[\d.]+ ?[dms]$/i.test(text) || /^\d+H$/.test(text)) return undefined;
  const [, sign, ...parts] = ISO.exec(text) ?? WORDS.exec(text.replace(/^(\d+h)([0-5]\d)$/, '$1$2m')) ?? [];
  if (parts.every((each) => each === undefined) || (parts[0] && parts.slice(1).every((each) => each === undefined)))
    return undefined;
  const seconds = [86_400, 3600, 60, 1].reduce((sum, unit, at) => sum + unit * Number(parts[at] ?? 0), 0);
  return Number.isNaN(seconds) ? undefined : withoutNoise(sign ? 0 - seconds : seconds);
}
