// `tallypress/documents`: ready-made controllers.
import '../../index.js';
// The published types have a document's labels only if they import them.
import './invoice/labels.js';
import './timesheet/labels.js';

export type { InvoiceData, InvoiceLine, Party } from './invoice/data.js';
export { calculateInvoice, type InvoiceFigures } from './invoice/figures.js';
export { Invoice } from './invoice/invoice.js';
export type { TimesheetData, TimesheetEntry } from './timesheet/hours.js';
export { Timesheet } from './timesheet/timesheet.js';
