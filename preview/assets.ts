import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.mjs': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.ttf': 'font/ttf',
};

export const mediaTypeOf = (file: string) => MEDIA_TYPES[extname(file)] ?? 'application/octet-stream';

/** Every file that is served, by its address. A request is only ever looked up here, never joined to a path. */
export function listAssets(): ReadonlyMap<string, string> {
  const { resolve } = createRequire(import.meta.url);
  const page = fileURLToPath(new URL('../templates/preview', import.meta.url));
  // The build copies these few files, since the whole package and its canvas weigh 73 MB.
  const pdfjs = fileURLToPath(new URL('../vendor/pdfjs', import.meta.url));
  const within = (folder: string, prefix: string) =>
    readdirSync(folder).map((name) => [prefix + name, join(folder, name)] as const);
  return new Map([
    ['/', join(page, 'index.html')],
    ...within(page, '/'),
    ['/pdfjs/pdf.mjs', join(pdfjs, 'pdf.min.mjs')],
    ['/pdfjs/pdf.worker.mjs', join(pdfjs, 'pdf.worker.min.mjs')],
    ...within(join(pdfjs, 'standard_fonts'), '/pdfjs/fonts/'),
    ['/fonts/regular.ttf', resolve('@expo-google-fonts/inter/400Regular/Inter_400Regular.ttf')],
    ['/fonts/bold.ttf', resolve('@expo-google-fonts/inter/600SemiBold/Inter_600SemiBold.ttf')],
  ]);
}
