import { defineFormat, shape } from '../../format.js';

export interface PdfSettings {
  /** Record the structure (headings, lists, tables, figures) for screen readers. It makes tables slower and larger. */
  tagged: boolean;
  /** Write an archival file. */
  archive: 'PDF/A-1b' | 'PDF/A-3b' | null;
  /** List headings and outermost groups in the viewer's side panel. */
  bookmarks: boolean;
}

export const pdf = defineFormat('pdf', {
  mediaType: 'application/pdf',
  binary: true,
  settings: {
    defaults: { tagged: false, archive: null, bookmarks: true } as PdfSettings,
    shapes: { tagged: shape.boolean, archive: shape.oneOf('PDF/A-1b', 'PDF/A-3b', null), bookmarks: shape.boolean },
  },
  open: async (context) => (await import('./painter.js')).pdfPainter(context),
});
