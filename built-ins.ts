// Each format registers itself when it is imported, and loads its library only when it is used.
import './formatters/text/index.js';
import './formatters/html/index.js';
import './formatters/csv/index.js';
import './formatters/pdf/index.js';
import './formatters/xlsx/index.js';
import './formatters/json/index.js';
import './formatters/markdown/index.js';
import './formatters/org/index.js';
import './formatters/latex/index.js';
import './formatters/svg/index.js';
import './formatters/png/index.js';
import { defineTemplate } from './src/render/template.js';
import { styles } from './templates/styles.js';

for (const [name, template] of Object.entries(styles)) defineTemplate(name, template);
