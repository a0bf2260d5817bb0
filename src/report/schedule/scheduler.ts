import { setMaxListeners } from 'node:events';
import { loadProject, type Project } from '../../config.js';
import { TallypressError } from '../../errors.js';
import type { WarningHandler } from '../../warnings.js';
import { sendAlert } from '../alert.js';
import { type Dispatch, inThisProcess } from '../attempt.js';
import type { Definition } from '../definition.js';
import { DiskHistory } from '../history/disk-history.js';
import { Connection } from '../queue/connection.js';
import { finishing } from '../queue/finishing.js';
import { redisTurn } from '../queue/redis-turn.js';
import { route } from '../queue/route.js';
import type { RunResult } from '../result.js';
import { dateOf } from '../run.js';
import { systemClock } from './clock.js';
import { diskTurn } from './disk-turn.js';
import { follow, type ScheduleEvent } from './follow.js';
import { type Notice, noticeOf, runIdOf } from './notices.js';

interface SchedulerSettings {
  readonly queue?: string | undefined;
  readonly signal: AbortSignal;
  notice(name: string, notice: Notice): void;
  warn(name: string, ...warning: Parameters<WarningHandler>): void;
  began(name: string, runId: string): void;
  ended(result: RunResult): void;
}

const seenThrough: Dispatch = (work) =>
  inThisProcess({ ...work, openMailer: () => work.openMailer().then((mailer) => mailer && finishing(mailer)) });

/** Runs each report on its schedule until `signal` aborts. */
export async function runSchedules(definitions: readonly Definition[], settings: SchedulerSettings): Promise<void> {
  setMaxListeners(0, settings.signal);
  const project = await loadProject();
  // What is set up wrongly should show at the start, and not at two in the morning.
  for (const definition of definitions) {
    if (!definition.schedule) {
      const message = `"${definition.name}" has no schedule. Add one, as in schedule: { cron: '0 2 * * *' }.`;
      throw new TallypressError('INVALID_DEFINITION', message);
    }
    await (await mailerOf(definition, project))?.close();
  }
  if (settings.queue !== undefined) (await Connection.open(settings.queue, { warn() {} })).close();
  await Promise.all(definitions.map((definition) => keep(definition, project, settings)));
}

async function mailerOf({ mail }: Definition, project: Project) {
  return mail && (await import('../mail/mailer.js')).openMailer(mail.mailer, project);
}

async function keep(definition: Definition, project: Project, settings: SchedulerSettings): Promise<void> {
  const { name } = definition;
  const { queue, signal } = settings;
  const { cron = '', timeZone = definition.timeZone ?? 'UTC', catchUp = 'latest' } = definition.schedule ?? {};
  const warn: WarningHandler = (warning) => settings.warn(name, warning);
  const alerts = new Set<Promise<unknown>>();
  const alerted = new Set<string>();

  function tell(event: ScheduleEvent): void {
    const notice = noticeOf(event);
    settings.notice(name, notice);
    // A run sends its own alert. A fault that lasts gets one, and not one at every try.
    if (event.type === 'waiting') alerted.clear();
    const ofRun = event.type === 'failed' && event.tick !== undefined;
    if (notice.level === 'info' || ofRun || alerted.has(notice.message)) return;
    alerted.add(notice.message);
    const [date, openMailer] = [dateOf(definition, { time: new Date() }), () => mailerOf(definition, project)];
    const alert = { runId: '', date, problems: [notice.message], journal: undefined, openMailer, warn };
    // A slow mail server must not hold up the next tick.
    const sending: Promise<unknown> = sendAlert(definition, alert).finally(() => alerts.delete(sending));
    alerts.add(sending);
  }

  async function run(tick: number): Promise<void> {
    const runId = runIdOf(tick);
    settings.began(name, runId);
    settings.ended(
      await route(definition, { runId, time: new Date(tick), queue, signal, onWarning: warn }, seenThrough),
    );
  }

  const takeTurn = queue === undefined ? diskTurn(new DiskHistory(project).folder, name) : redisTurn(queue, name, warn);
  await follow({ schedule: { cron, timeZone, catchUp }, takeTurn, run, tell, clock: systemClock, signal });
  await Promise.all(alerts);
}
