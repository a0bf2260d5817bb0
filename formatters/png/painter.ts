import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  chartFonts,
  chartToSvg,
  type FontSource,
  type FormatContext,
  fileError,
  lazyPackage,
  type Painter,
  TallypressError,
} from '../../format.js';
import { MARGIN, picturePainter } from '../svg/picture.js';
import type { PngSettings } from './index.js';

interface Resvg {
  renderAsync(svg: string, options: object): Promise<{ asPng(): Buffer }>;
}

const resvg = lazyPackage<Resvg>('@resvg/resvg-js');

/** At four bytes each, while the picture is drawn. */
const MOST_PIXELS = 64e6;
const MOST_LISTED = 10;

export function pngPainter(context: FormatContext<PngSettings>): Painter {
  // A missing package fails the render before any data is read.
  const { renderAsync } = resvg();
  return picturePainter('A PNG', context, async (chart) => {
    const { settings, warn } = context;
    if (chart.width * chart.height * ((settings.scale * 4) / 3) ** 2 > MOST_PIXELS) {
      const message = `The PNG would have more than ${MOST_PIXELS / 1e6} million pixels. Lower \`png.scale\`, or the chart's size.`;
      throw new TallypressError('LIMIT_EXCEEDED', message);
    }
    // The machine's own fonts are never read, so one that is known only by name is of no use.
    const style = { ...context.style, fonts: { ...context.style.fonts, family: null } };
    const fonts = chartFonts(style.fonts);
    const svg = chartToSvg(chart, style, { background: settings.background, margin: MARGIN, warn });
    const written = Array.from(svg.matchAll(/>([^<]*)<\/text>/g), ([, text]) => text).join('');
    const missing = [...new Set(written)].filter((character) => !fonts.has(character));
    if (missing.length > 0) {
      const message =
        `No font has the characters ${JSON.stringify(missing.slice(0, MOST_LISTED).join(''))}, so the PNG shows boxes. ` +
        "Add a font that has them to the template's `fonts.fallback`, or with --font.";
      warn({ code: 'MISSING_GLYPH', message });
    }
    const image = await asFiles(fonts.sources, (fontFiles) =>
      renderAsync(svg, {
        font: { fontFiles, loadSystemFonts: false, defaultFontFamily: fonts.family },
        fitTo: { mode: 'zoom', value: settings.scale },
        logLevel: 'off',
      }),
    );
    context.write(image.asPng());
  });
}

/** resvg reads fonts only from files, so those given as bytes are written to some for a while. */
async function asFiles<T>(sources: readonly FontSource[], use: (paths: string[]) => Promise<T>): Promise<T> {
  if (sources.every((source) => typeof source === 'string')) return use([...sources]);
  const failed = (cause: unknown) => Promise.reject(fileError('write', tmpdir(), cause));
  const folder = await mkdtemp(join(tmpdir(), 'tallypress-fonts-')).catch(failed);
  try {
    const paths = sources.map((source, at) => (typeof source === 'string' ? source : join(folder, `${at}.ttf`)));
    for (const [at, source] of sources.entries())
      if (typeof source !== 'string') await writeFile(paths[at] as string, source).catch(failed);
    return await use(paths);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
