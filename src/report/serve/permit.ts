import { TallypressError } from '../../errors.js';
import { assertShape } from '../../shape.js';
import { asText } from '../../values/convert.js';
import { declaredOptions, readQuery } from './query.js';
import { refusal } from './refusal.js';
import { type Asked, type Grant, type HandlerSettings, type Served, verdictShape } from './settings.js';

interface Permit {
  readonly options: Readonly<Record<string, unknown>>;
  readonly key: string | undefined;
}

/** Not by `instanceof`: a server may put a class of its own in place of the global one. */
const isResponse = (value: unknown): value is Response => typeof Object(value).arrayBuffer === 'function';

/** Joins what the host grants with what the query asks. Whatever is in doubt is refused. */
export async function permit<Context>(
  served: Served,
  asked: Omit<Asked<Context>, 'key'>,
  authorize: HandlerSettings<Context>['authorize'],
): Promise<Permit | Response> {
  const query = new URL(asked.request.url).searchParams;
  const takesKey = served.burst !== undefined && !Object.hasOwn(declaredOptions(served), 'key');
  const wishes = takesKey ? query.getAll('key') : [];
  if (takesKey) query.delete('key');

  const verdict = authorize ? await authorize({ ...asked, key: wishes[0] }) : true;
  if (isResponse(verdict)) return verdict;
  assertShape(verdictShape, verdict ?? null, 'answer of authorize', 'INVALID_DEFINITION');
  if (verdict === false) return refusal(403);
  const grant = verdict === true ? {} : verdict;
  assertEffective(served, grant);
  const key = served.burst && asText(grant.key ?? '');
  if (key?.trim() === '' || wishes.some((wish) => wish !== key))
    return refusal(403, ['You have no access to this key.']);

  const { options, reasons } = await readQuery(served, query, grant.options ?? {});
  return reasons.length > 0 ? refusal(400, reasons) : { options: { ...options, ...grant.options }, key };
}

/** A limit that had no effect would serve more than the host meant to. */
function assertEffective(served: Served, grant: Grant): void {
  const refuse = (fault: string) =>
    new TallypressError('INVALID_DEFINITION', `For "${served.name}", authorize ${fault}`);
  if ('key' in grant && !served.burst)
    throw refuse('gave a key, but only a burst report has keys. Fix an option instead.');
  const declared = { ...declaredOptions(served), ...(served.options as object | undefined) };
  for (const [name, value] of Object.entries(grant.options ?? {})) {
    if (!Object.hasOwn(declared, name)) throw refuse(`fixed the option "${name}", which it does not declare.`);
    if (value === undefined || value === null || value === '')
      throw refuse(`fixed the option "${name}" at nothing, which would leave it open. Give a value, or return false.`);
  }
}
