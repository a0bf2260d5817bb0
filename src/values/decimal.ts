import { TallypressError } from '../errors.js';

const DIGITS = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

const ten = (power: number) => 10n ** BigInt(power);
const magnitude = (units: bigint) => (units < 0n ? -units : units);

function divideRounding(dividend: bigint, divisor: bigint): bigint {
  const quotient = (2n * magnitude(dividend) + magnitude(divisor)) / (2n * magnitude(divisor));
  return dividend < 0n === divisor < 0n ? quotient : -quotient;
}

/** An exact decimal number, `units / 10 ** scale`. Rounding is half away from zero. */
export class Decimal {
  static readonly ZERO = new Decimal(0n, 0);

  constructor(
    readonly units: bigint,
    readonly scale: number,
  ) {}

  /** Reads plain digits, with an optional sign, point and exponent. */
  static parse(text: string): Decimal | undefined {
    const [, sign, whole = '', fraction = '', exponent = '0'] = DIGITS.exec(text) ?? [];
    if (whole === '' && fraction === '') return undefined;
    const units = BigInt(`${sign}${whole}${fraction}`);
    const scale = fraction.length - Number(exponent);
    return scale < 0 ? new Decimal(units * ten(-scale), 0) : new Decimal(units, scale);
  }

  /** A number stands for its shortest decimal form, so 0.1 is exactly one tenth. */
  static of(value: number | string | bigint): Decimal {
    const parsed = Decimal.parse(String(value));
    if (!parsed) throw new TallypressError('INVALID_VALUE', `${value} is not a finite number.`);
    return parsed;
  }

  /** The result of floating-point arithmetic, without its noise. */
  static computed(value: number): Decimal {
    return Decimal.of(withoutNoise(value));
  }

  plus(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(this.round(scale).units + other.round(scale).units, scale);
  }

  minus(other: Decimal): Decimal {
    return this.plus(other.negated());
  }

  negated(): Decimal {
    return new Decimal(-this.units, this.scale);
  }

  times(other: Decimal): Decimal {
    return new Decimal(this.units * other.units, this.scale + other.scale);
  }

  dividedBy(other: Decimal, scale: number): Decimal {
    return new Decimal(divideRounding(this.units * ten(scale + other.scale), other.units * ten(this.scale)), scale);
  }

  round(scale: number): Decimal {
    if (scale === this.scale) return this;
    if (scale > this.scale) return new Decimal(this.units * ten(scale - this.scale), scale);
    return new Decimal(divideRounding(this.units, ten(this.scale - scale)), scale);
  }

  compare(other: Decimal): number {
    const difference = this.minus(other).units;
    return difference < 0n ? -1 : difference > 0n ? 1 : 0;
  }

  /** The number that stands for this value, if there is one. */
  toExactNumber(): number | undefined {
    const number = Number(this.toString());
    if (Math.abs(number) > Number.MAX_SAFE_INTEGER) return undefined;
    return magnitude(this.units) < 1e15 || Decimal.of(number).compare(this) === 0 ? number : undefined;
  }

  /** A number where that is exact, and otherwise every digit. */
  toValue(): number | string {
    return this.toExactNumber() ?? this.toString();
  }

  toString(): string {
    const digits = String(magnitude(this.units)).padStart(this.scale + 1, '0');
    const point = digits.length - this.scale;
    return `${this.units < 0n ? '-' : ''}${digits.slice(0, point)}${this.scale > 0 ? '.' : ''}${digits.slice(point)}`;
  }
}

/** Takes a computed value to 15 significant digits, as spreadsheets do. Whole numbers keep all of theirs. */
export function withoutNoise(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(15));
}

/** Whether a string is a number in plain digits, as `bigdecimal` cells are. */
export function isDigits(text: string): boolean {
  return /^-?\d+(\.\d+)?$/.test(text);
}

/** Digits that have a point, less the zeros that end them. The look behind keeps a long run of zeros to one try. */
export function withoutEndZeros(digits: string): string {
  return digits.replace(/(?<!0)0+$/, '').replace(/\.$/, '');
}

/** How many digits follow the point in a number's shortest form. */
export function placesOf(value: number): number {
  if (Number.isInteger(value)) return 0;
  const text = String(value);
  return text.includes('e') ? Decimal.of(text).scale : text.length - text.indexOf('.') - 1;
}

/** Rounds a computed value to `scale` places. One that has no more places than that is left alone. */
export function roundTo(value: number, scale: number): number {
  const unit = 10 ** scale;
  if (Math.round(value * unit) / unit === value || placesOf(value) <= scale) return value + 0;
  return Number(Decimal.computed(value).round(scale).toString());
}

const CENTS = Array.from({ length: 100 }, (_, cents) => `.${String(cents).padStart(2, '0')}`);

/** Returns a function that writes numbers with exactly `scale` places and no separators. */
export function fixedDigits(scale: number): (value: number | string) => string {
  const unit = 10 ** scale;
  return (value) => {
    if (typeof value === 'number' && scale <= 15) {
      const units = Math.round(Math.abs(value) * unit);
      if (units < 1e15 && units / unit === Math.abs(value)) {
        if (scale === 0) return String(value);
        const whole = Math.floor(units / unit);
        const part = units - whole * unit;
        const fraction = scale === 2 ? CENTS[part] : `.${String(unit + part).slice(1)}`;
        return value < 0 ? `-${whole}${fraction}` : `${whole}${fraction}`;
      }
    }
    return Decimal.of(value).round(scale).toString();
  };
}
