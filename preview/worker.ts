// The process that runs the user's code. It is ended as soon as a file that it has read changes.
import { traceFiles } from './render/trace-files.js';

// The bundle takes its functions from `fs` as it loads, so all else must load after they are replaced.
const startTelling = traceFiles();
void import('./render/serve.js').then(({ serve }) => serve(startTelling));
