// A number with its unit, in SI and °C. This follows quantities/units.py, and has pint's own units in its tables.
//
// An amount has its `number`; with a unit also its `dimension`, the powers of kg, m, s and K, and its `scale` if it was
// written in degrees: "C" or "F".

import { isNumber, parsed, rewritten, Unreadable, valueAt } from "./formulas.js";
import { entry, every, first } from "./handwriting.js";
import { pintSpelling } from "./unit_spelling.js";

export const ZERO_CELSIUS = 273.15;
const WITH_UNIT = /^([-+]?(?=((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?))\2)\s*(\S.*)$/s;
const STARTS_A_UNIT = first`^(?:(?![²³⁴])\a|[°℃℉%]|1\s*/|:\d\d)`;
const CLOCK = /^(?:(\d+):([0-5]\d)(?::([0-5]\d))?|(\d+) ?h ?(\d+) ?min)$/;

export const isSameDimension = (left, right) => left.every((power, base) => power === right[base]);

/** Returns text with a plain minus, and without the spaces that group the digits of 1 500 W. */
function tidy(text) {
  const plain = text.replaceAll("−", "-").trim();
  return plain.replace(/^[-+]?\d{1,3}(?:\s\d{3})+(?!\d)/, (grouped) => grouped.replace(/\s/g, ""));
}

/** Tells a number with a unit, such as 2 kW, from a formula, such as 2*k. */
export function hasUnit(text) {
  const match = WITH_UNIT.exec(tidy(text));
  return match !== null && STARTS_A_UNIT.test(match[3]);
}

/** Returns the amount in a text that has a unit, or throws Unreadable. */
export function measured(written, tables) {
  const text = tidy(written);
  const clock = CLOCK.exec(text);
  if (clock) {
    const [hours, minutes, seconds] = [clock[1] ?? clock[4], clock[2] ?? clock[5], clock[3] ?? 0].map(Number);
    return { number: 3600 * hours + 60 * minutes + seconds, dimension: tables.dimensions.s, text };
  }
  const [, digits, , unit] = WITH_UNIT.exec(text);
  const { size, dimension, scale } = unitOf(unit, tables);
  const number = scale === "F" ? ((Number(digits) - 32) * 5) / 9 : Number(digits) * size;
  if (!Number.isFinite(number)) throw new Unreadable();
  return { number, dimension, scale, text };
}

/** Returns an amount's number in one of the SI units of the tables, or in °C. With no unit it stays as it is. */
export function inUnit({ number, dimension, scale, text }, unit, tables) {
  if (unit === null || !dimension) return number;
  if (!isSameDimension(dimension, tables.dimensions[unit])) throw wrongUnit(unit);
  if (unit === "°C" && !scale) {
    if (/delta|Δ/.test(text)) throw wrongUnit(unit);
    return number - ZERO_CELSIUS;
  }
  // As a difference, 9 °F is 5 K.
  if (unit === "K" && scale === "F") return number + 160 / 9;
  return unit === "1/h" ? 3600 * number : number;
}

export const wrongUnit = (wanted) => (wanted ? new Unreadable("needs unit", wanted) : new Unreadable("needs no unit"));

/** Returns a unit's size in SI, its dimension, and its scale if it is a lone °C or °F. */
function unitOf(written, tables) {
  const seconds = entry(tables.seconds, written);
  if (seconds) return { size: seconds, dimension: tables.dimensions.s };
  // The M of MBtu may mean a thousand or a million.
  const spelling = /\bMBtu/i.test(written) ? undefined : pintSpelling(written, tables);
  try {
    if (spelling === undefined) throw new Unreadable();
    const tree = rewritten(parsed(asProduct(spelling)), (node) =>
      node.kind === "name" ? { ...node, unit: lookedUp(node.name, tables) } : node,
    );
    const lone = tree.kind === "name" ? tree.unit.scale : undefined;
    return { ...multipliedOut(tree), scale: lone };
  } catch (error) {
    throw error instanceof Unreadable ? new Unreadable("unknown unit", written) : error;
  }
}

/** Returns a unit with a * for each product, and with signs for the words that pint knows. */
function asProduct(spelling) {
  return spelling
    .replaceAll("%", " percent ")
    .replaceAll("°", "degree")
    .replaceAll(" per ", "/")
    .replace(/\s+/g, " ")
    .replace(/(\w+) (squared|cubed)/g, (_, unit, word) => `${unit}^${word === "cubed" ? 3 : 2}`)
    .replace(/(cubic|square|sq) (\w+)/g, (_, word, unit) => `${unit}^${word === "cubic" ? 3 : 2}`)
    .replace(every`([\w.)]) (?=[\w(])|([\w)])(?=\()|([\d)])(?=\a)`, "$1$2$3*");
}

/** Returns a unit by its name, which may have a prefix and a plural's s. */
function lookedUp(name, { units, unitKinds, prefixes }) {
  const stems = name.endsWith("s") ? [name, name.slice(0, -1)] : [name];
  for (const stem of stems) {
    for (const [prefix, factor] of [["", 1], ...Object.entries(prefixes)]) {
      const bare = stem.slice(prefix.length);
      const kind = stem.startsWith(prefix) && (stem === name || bare.length > 1) ? entry(units, bare) : undefined;
      if (kind === undefined) continue;
      // A unit that has nothing to do with heat, such as the ampere, has no kind.
      if (kind === null || (prefix && unitKinds[kind][2])) throw new Unreadable();
      const [size, dimension, scale] = unitKinds[kind];
      return { size: factor * size, dimension, scale: scale || undefined };
    }
  }
  throw new Unreadable();
}

/** Returns the size and the dimension of a product of units. Within it, a degree is a difference. */
function multipliedOut(node) {
  if (node.kind === "name") return { size: node.unit.size, dimension: node.unit.dimension };
  if (node.kind === "number" && node.value === 1) return { size: 1, dimension: [0, 0, 0, 0] };
  if (node.kind === "power" && isNumber(node.parts[1])) {
    const base = multipliedOut(node.parts[0]);
    const exponent = valueAt(node.parts[1]);
    return { size: base.size ** exponent, dimension: base.dimension.map((power) => power * exponent) };
  }
  if (node.kind !== "product") throw new Unreadable();
  return node.parts.map(multipliedOut).reduce((left, right) => ({
    size: left.size * right.size,
    dimension: left.dimension.map((power, base) => power + right.dimension[base]),
  }));
}
