import { labeller, type Translations } from '../language.js';

const LABELS = {
  timesheet: ['Timesheet', 'Stundenzettel', 'Feuille de temps', 'Hoja de horas'],
  period: ['{from} to {to}', '{from} bis {to}', 'Du {from} au {to}', 'Del {from} al {to}'],
  employee: ['Employee', 'Name', 'Salarié(e)', 'Empleado/a'],
  employer: ['Employer', 'Arbeitgeber', 'Employeur', 'Empresa'],
  client: ['Client', 'Kunde', 'Client', 'Cliente'],
  week: ['Week of {date}', 'Woche ab {date}', 'Semaine du {date}', 'Semana del {date}'],
  weekTotal: ['Week total', 'Wochensumme', 'Total de la semaine', 'Total de la semana'],
  date: ['Date', 'Datum', 'Date', 'Fecha'],
  day: ['Day', 'Tag', 'Jour', 'Día'],
  start: ['Start', 'Beginn', 'Début', 'Entrada'],
  end: ['End', 'Ende', 'Fin', 'Salida'],
  nextDay: ['{time} (+1)', '{time} (+1)', '{time} (+1)', '{time} (+1)'],
  break: ['Break', 'Pause', 'Pause', 'Pausa'],
  hours: ['Hours', 'Stunden', 'Heures', 'Horas'],
  regular: ['Regular', 'Regulär', 'Normales', 'Ordinarias'],
  overtime: ['Overtime', 'Überstunden', 'Heures sup.', 'Extras'],
  note: ['Note', 'Bemerkung', 'Remarque', 'Nota'],
  signedBy: ['Date and signature', 'Datum und Unterschrift', 'Date et signature', 'Fecha y firma'],
  approvedBy: ['Approved by', 'Genehmigt von', 'Approuvé par', 'Aprobado por'],
} satisfies Translations<string>;

export type TimesheetLabel = keyof typeof LABELS;

export const timesheetLabel = labeller('timesheet', LABELS);

declare module '../../../src/render/template-style.js' {
  interface Labels {
    timesheet?: Partial<Record<TimesheetLabel, string>>;
  }
}
