import { SingleBar } from 'cli-progress';
import type { RunLog } from './run-log.js';
import { printWarning } from './terminal.js';

const WIDTH = 24;

/** Counts the parts of a burst, or the rows drawn of a single report. It leaves the terminal as it found it. */
export function progressBar(): RunLog {
  let [total, done, failed, rows, planned] = [0, 0, 0, 0, false];
  const line = (seconds: number) => {
    if (!planned) return 'Collecting the data';
    if (total <= 1) return `Writing: row ${rows}`;
    const filled = Math.round((WIDTH * done) / total);
    const left = done > 0 && Number.isFinite(seconds) ? `, about ${seconds} s left` : '';
    return `${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${done}/${total}${failed ? `, ${failed} failed` : ''}${left}`;
  };
  const bar = new SingleBar({
    stream: process.stderr,
    format: (_options, { eta }) => line(eta),
    clearOnComplete: true,
    // Without this it turns the terminal's wrapping off, and a killed process would leave it so.
    linewrap: true,
    etaBuffer: 64,
  });
  let shown = false;
  const show = () => {
    bar.start(Math.max(total, 1), done);
    shown = true;
  };
  const stop = () => {
    bar.stop();
    shown = false;
  };
  return {
    onEvent(event) {
      if (event.type === 'part') {
        if (event.status !== 'done') failed++;
        bar.update(++done);
        return;
      }
      if (event.type === 'plan') [total, planned] = [event.left, true];
      stop();
      show();
    },
    onProgress(progress) {
      rows = progress.rows;
      if (total <= 1) bar.update(0);
    },
    onWarning(warning) {
      const was = shown;
      stop();
      printWarning(warning);
      if (was) show();
    },
    stop,
  };
}
