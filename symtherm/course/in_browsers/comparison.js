// Whether two formulas are the same, from their values at many points. The method is that of ../comparison.py.

import { constant, isNumber, nodesIn, parsed, rewritten, valueAt } from "../../present/typed/formulas.js";
import { ZERO_CELSIUS } from "../../present/typed/units.js";

const POINTS_OF_EACH_SIZE = 200;
const OUTLIERS = 0.02;
const FEWEST_POINTS = 4;
const WIDEST = 1e30;

/** Returns a source of numbers between 0 and 1 that is the same every time (Park and Miller's). */
function randomNumbers(seed) {
  let state = seed;
  return () => {
    state = (48271 * state) % 2147483647;
    return state / 2147483647;
  };
}

/** Returns Maps of values for some names: near 1, at the sizes that buildings have, and anywhere. */
export function pointsFor(names, known, formulas, { usualSizes }) {
  if (!names.length) return [new Map(known)];
  const numbers = formulas.flatMap(nodesIn).filter((node) => node.fraction && node.value);
  const sizes = numbers.map((node) => Math.abs(node.value));
  const anywhere = [Math.max(Math.min(1, ...sizes) / 100, 1 / WIDEST), Math.min(Math.max(1e4, ...sizes) * 100, WIDEST)];
  const usual = (name) => usualSizes.find(([starts]) => starts.some((start) => name.startsWith(start)))?.[1];
  const spans = [() => [0.5, 2], (name) => usual(name) ?? [0.1, 1000], () => anywhere];
  const random = randomNumbers(20_000_003);
  const within = ([low, high]) => low * (high / low) ** random();
  const point = (spanOf) => new Map([...known, ...names.map((name) => [name, within(spanOf(name))])]);
  return spans.flatMap((spanOf) => Array.from({ length: POINTS_OF_EACH_SIZE }, () => point(spanOf)));
}

/** Tells whether an answer is the key's formula, but for rounding errors and for what a rounded decimal stands for. */
export function isSameFormula(typed, formula, key, points) {
  // Two formulas that have no real value anywhere can still be the same.
  if (isSameTree(typed, formula)) return true;
  const answer = withOneZero(typed);
  const ownConstants = constantsIn(answer).map((node) => valueAt(node));
  const keysConstants = key.aLittleOff.map((off) => off.constant);
  const isAmong = (value, values) => values.some((other) => other !== null && Math.abs(other / value - 1) < 1e-12);

  // A constant such as π counts as rounded where the other formula does without it.
  const inexact = [
    ...roundedIn(answer, /exp\(/.test(key.formula)),
    ...constantsIn(answer).filter((node) => !isAmong(valueAt(node), keysConstants)),
  ];
  const answersOff = inexact.map((node) => withFactor(answer, node, 1 + key.tolerance));
  const keysOff = key.aLittleOff.filter((off) => off.constant === null || !isAmong(off.constant, ownConstants));
  const ofAnswer = [...shaken(answer), ...answersOff];
  const ofKey = [...shaken(formula), ...keysOff.map((off) => parsed(off.formula))];

  const counts = { real: 0, compared: 0, differing: 0 };
  for (const point of points) {
    const found = valueAt(answer, point);
    const wanted = valueAt(formula, point);
    counts.real += Number.isFinite(wanted);
    if (!Number.isFinite(found) || !Number.isFinite(wanted)) continue;
    const doubt = Math.max(uncertainty(found, ofAnswer, point), uncertainty(wanted, ofKey, point));
    counts.compared += 1;
    counts.differing += Math.abs(found - wanted) > 1e-8 * Math.abs(wanted) + doubt + 1e-250;
  }
  const isEnough = counts.compared >= Math.max(FEWEST_POINTS, counts.real / 20);
  return isEnough && counts.differing <= OUTLIERS * counts.compared;
}

function isSameTree(left, right) {
  const isSameNode = ["kind", "name", "value"].every((field) => left[field] === right[field]);
  const hasSameCount = left.parts.length === right.parts.length;
  return isSameNode && hasSameCount && left.parts.every((part, place) => isSameTree(part, right.parts[place]));
}

function uncertainty(value, others, point) {
  const changes = others.map((other) => Math.abs(valueAt(other, point) - value));
  return changes.filter(Number.isFinite).reduce((total, change) => total + change, 0);
}

/** Returns three twins of a formula in which each term of a sum is a little off, so that what cancels shows. */
function shaken(formula) {
  const random = randomNumbers(70_000_027);
  const aLittleOff = (term) => ({ kind: "product", parts: [term, constant(1 + (2 * random() - 1) * 1e-13)] });
  const shake = (node) => (node.kind === "sum" ? { ...node, parts: node.parts.map(aLittleOff) } : node);
  return [1, 2, 3].map(() => rewritten(formula, shake));
}

function withFactor(tree, node, factor) {
  if (tree === node) return { kind: "product", parts: [node, constant(factor)] };
  return { ...tree, parts: tree.parts.map((part) => withFactor(part, node, factor)) };
}

/** Returns the decimals such as 0.693, and beside an exp in the other formula also a base such as 2.72. */
function roundedIn(tree, otherHasExp) {
  const isLong = ({ fraction }) => fraction && fraction[1] >= 50n && (fraction[0] >= 10n || fraction[0] <= -10n);
  const powers = nodesIn(tree).filter((node) => otherHasExp && node.kind === "power" && !isNumber(node.parts[1]));
  const bases = powers.map((node) => node.parts[0]).filter(({ fraction }) => fraction && fraction[1] > 1n);
  return [...new Set([...nodesIn(tree).filter(isLong), ...bases])];
}

/** Returns the numbers that no decimal gives exactly, such as π, √2 and ln 2. The e of e^x is none. */
function constantsIn(node) {
  if (node.kind === "number") return node.fraction ? [] : [node];
  if (node.kind === "power" && node.parts[0].value === Math.E && !isNumber(node)) return constantsIn(node.parts[1]);
  const isWholePower = node.kind === "power" && node.parts[1].fraction?.[1] === 1n;
  const isPlain = isWholePower || ["sum", "product", "name"].includes(node.kind);
  if (isPlain || ["min", "max", "abs"].includes(node.name) || !isNumber(node)) return node.parts.flatMap(constantsIn);
  return Number.isInteger(valueAt(node)) ? [] : [node];
}

/** Returns a formula with 273.15 where it adds or subtracts the rounded 273. */
function withOneZero(tree) {
  const exact = (term) =>
    Math.abs(term.value) === 273 ? { ...term, value: Math.sign(term.value) * ZERO_CELSIUS } : term;
  return rewritten(tree, (node) => (node.kind === "sum" ? { ...node, parts: node.parts.map(exact) } : node));
}
