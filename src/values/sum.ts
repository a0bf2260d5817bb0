import { Decimal } from './decimal.js';

/** Below this, a scaled value is exact in a double; twice it is still a safe integer. */
const SAFE_UNITS = 1e15;

/** Adds decimals exactly: as scaled integers in a double while they fit, and in a BigInt beyond. */
export class ExactSum {
  readonly #scale: number;
  readonly #unit: number;
  #units = 0;
  #overflow = Decimal.ZERO;

  constructor(scale: number) {
    this.#scale = scale;
    this.#unit = scale <= 15 ? 10 ** scale : Number.NaN;
  }

  add(value: number | string): void {
    if (typeof value === 'number') {
      const units = Math.round(value * this.#unit);
      if (Math.abs(units) < SAFE_UNITS && units / this.#unit === value) {
        this.#units += units;
        if (Math.abs(this.#units) < SAFE_UNITS) return;
        this.#overflow = this.total;
        this.#units = 0;
        return;
      }
    }
    this.#overflow = this.#overflow.plus(Decimal.of(value));
  }

  get total(): Decimal {
    return this.#overflow.plus(new Decimal(BigInt(this.#units), this.#scale));
  }
}

/** Adds floats with Neumaier's compensation, so that rounding errors do not pile up. */
export class FloatSum {
  #sum = 0;
  #lost = 0;

  add(value: number): void {
    const sum = this.#sum + value;
    this.#lost += Math.abs(this.#sum) >= Math.abs(value) ? this.#sum - sum + value : value - sum + this.#sum;
    this.#sum = sum;
  }

  get total(): number {
    return Number.isFinite(this.#sum) ? this.#sum + this.#lost : this.#sum;
  }
}
