import { InvalidArgumentError } from 'commander';

/** The parser of a flag that may repeat. */
export const repeated = (value: string, earlier: string[] = []) => [...earlier, value];

export function wholeNumber(least: number): (value: string) => number {
  return (value) => {
    if (/^\d+$/.test(value) && Number(value) >= least) return Number(value);
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };
}
