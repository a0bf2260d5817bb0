// `tallypress/documents`: ready-made controllers.
import '../../index.js';

export type { InvoiceData, InvoiceLine, Party } from './invoice/data.js';
export { calculateInvoice, type InvoiceFigures } from './invoice/figures.js';
export { Invoice } from './invoice/invoice.js';
export type { TimesheetData, TimesheetEntry } from './timesheet/hours.js';
export { Timesheet } from './timesheet/timesheet.js';
