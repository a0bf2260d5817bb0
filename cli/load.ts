export { loadDefault } from '../src/load.js';
