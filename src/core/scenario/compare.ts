import { at, isNumber, isObject, type Json, type JsonNumber } from "../json/value";

/** A number as sign × 0.digits × 10^power. */
function decimal(number: JsonNumber) {
  const [, minus, whole = "", fraction = "", exponent = "0"] =
    /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(number.toString()) ?? [];
  const digits = (whole + fraction).replace(/^0+/, "");
  return {
    sign: digits === "" ? 0 : minus ? -1 : 1,
    digits,
    power: digits.length - fraction.length + Number(exponent),
  };
}

/** Negative, zero or positive. By value and with every digit: 25 is 25.0, and 2^53 is not 2^53 + 1. */
export function compareNumbers(first: JsonNumber, second: JsonNumber): number {
  const [a, b] = [decimal(first), decimal(second)];
  if (a.sign !== b.sign || a.sign === 0) return a.sign - b.sign;
  if (a.power !== b.power) return a.sign * (a.power - b.power);
  const [left, right] = [a.digits.padEnd(b.digits.length, "0"), b.digits.padEnd(a.digits.length, "0")];
  return left === right ? 0 : left > right ? a.sign : -a.sign;
}

export function isEqual(a: Json | undefined, b: Json | undefined): boolean {
  if (isNumber(a) && isNumber(b)) return compareNumbers(a, b) === 0;
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, index) => isEqual(item, b[index]));
  if (isObject(a) && isObject(b)) return Object.keys({ ...a, ...b }).every((key) => isEqual(at(a, key), at(b, key)));
  return a === b;
}
