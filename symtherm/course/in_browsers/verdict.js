// Whether a typed answer is right, and which slip it looks like if it is not. This follows ../check.py.
// The key and the tables come from keys.py.

import { constant, isNumber, namesIn, parsed, rewritten, Unreadable, valueAt } from "../../present/typed/formulas.js";
import { entry, readings, sameName } from "../../present/typed/handwriting.js";
import { hasUnit, inUnit, isSameDimension, measured, wrongUnit, ZERO_CELSIUS } from "../../present/typed/units.js";
import { isSameFormula, pointsFor } from "./comparison.js";

const LONGEST_ANSWER = 2000;
/** In K. No difference in a building is as large, and no temperature as low. */
const LARGEST_DIFFERENCE = 150;
const CONSTANTS = { e: Math.E, pi: Math.PI, π: Math.PI };
const RIGHT = { isRight: true, hints: [] };

/** Returns a phrase with its gaps filled. */
export const filled = (phrase, ...gaps) => phrase.replace(/@(\d)/g, (_, place) => gaps[place - 1]);

/** Each hint is the key of a phrase, and then its gaps. */
const wrong = (...hints) => ({ isRight: false, hints });

/** Returns { isRight, message } for a typed answer. */
export function checked(text, key, tables) {
  const findings =
    text.length > LONGEST_ANSWER
      ? [wrong(["unreadable"])]
      : readings(text, tables).map((reading) => withDoubt(judgedInEitherUnit(reading.text, key, tables), reading));
  const { isRight, hints } = findings.find((finding) => finding.isRight) ?? findings[0];
  const sentences = isRight ? (hints.length ? hints : [["right"]]) : [["not yet"], ...hints];
  return { isRight, message: sentences.map(([name, ...gaps]) => filled(tables.phrases[name], ...gaps)).join(" ") };
}

/** Returns a finding that says how a comma before three digits was read, or that asks. */
function withDoubt(finding, { doubtful }) {
  if (!doubtful) return finding;
  const decimal = doubtful.replace(",", ".");
  // A handout prints 1,667 but never 1,200: it leaves off the zeros at the end of a decimal.
  if (finding.isRight && !doubtful.endsWith("0")) return { isRight: true, hints: [["right if", doubtful, decimal]] };
  return wrong(["comma", doubtful, doubtful.replace(",", ""), decimal]);
}

/** Where the question names a unit, a bare number may count in that as well as in SI. */
function judgedInEitherUnit(text, key, tables) {
  try {
    const finding = judged(text, key, tables);
    if (finding.isRight || !key.askedIn || hasUnit(text) || !isNumber(parsed(text))) return finding;
    return judged(`${valueAt(parsed(text))} ${key.askedIn}`, key, tables);
  } catch (error) {
    if (error instanceof Unreadable) return wrong([error.why, ...error.gaps]);
    throw error;
  }
}

function judged(text, key, tables) {
  const written = hasUnit(text) ? measured(text, tables) : undefined;
  const unit = unitFor(written, key, tables);
  const own = [...key.open, ...key.known.map(([name]) => name)];
  const answer = written ? numberOf(written, unit, key, tables) : inNamesOf(parsed(text), own, tables);
  const formula = parsed(key.formula);
  const strangers = namesIn(answer).filter((name) => !own.includes(name));
  const points = pointsFor([...key.open, ...strangers], key.known, [answer, formula], tables);
  const unknown = strangers.length ? wrong(["stranger", strangers[0]]) : undefined;

  if (key.open.length) {
    if (isNumber(answer)) return wrong(["needs formula"]);
    return isSameFormula(answer, formula, key, points) ? RIGHT : (unknown ?? wrong(["no hint"]));
  }
  const wanted = valueAt(formula, points[0]);
  // Per cent of a temperature mean little, so it may be off by that share of 10 K, or of 20 K if 273 stands for 0 °C.
  const isAbsolute = unit === "K" && written?.scale !== undefined && wanted > LARGEST_DIFFERENCE;
  const scale = isAbsolute ? 20 : unit === "°C" ? 10 : undefined;
  const found = isAbsolute ? [written.number + ZERO_CELSIUS] : points.map((point) => valueAt(answer, point));
  const fits = (value, slack = 1) => {
    const allowed = slack * key.tolerance * (scale ?? Math.abs(value)) + (value === 0 ? 1e-12 : 0);
    return Number.isFinite(value) && found.every((number) => Math.abs(number - value) <= allowed);
  };
  return fits(wanted) ? RIGHT : (unknown ?? slipOf(wanted, fits, unit, written === undefined, tables));
}

/** Returns the unit in which to read an answer. Degrees depend on whether the key is a temperature. */
function unitFor(written, key, tables) {
  if (key.unit !== null || !written || !isSameDimension(written.dimension, tables.dimensions.K)) return key.unit;
  if (key.kind === "temperature" && !written.scale && written.number > LARGEST_DIFFERENCE) return "°C";
  return key.kind === "difference" ? "K" : null;
}

function numberOf(written, unit, key, tables) {
  const isPossible = key.dimensions.some((dimension) => isSameDimension(dimension, written.dimension));
  if (key.dimensions.length && !isPossible) throw wrongUnit(key.wantedUnit);
  return constant(inUnit(written, unit, tables));
}

/** Returns a formula in the key's own names, and with the numbers π and e unless the key has those for others. */
function inNamesOf(tree, own, tables) {
  return rewritten(tree, (node) => {
    if (node.kind !== "name") return node;
    const name = sameName(node.name, own, tables);
    return entry(CONSTANTS, name) && !own.includes(name) ? constant(CONSTANTS[name]) : { ...node, name };
  });
}

/** Returns the finding for a wrong number: it is close, or has a slip of sign or of scale, or nothing is known. */
function slipOf(wanted, fits, unit, isBare, tables) {
  if (fits(wanted, tables.close)) return wrong(["close"]);
  if (fits(-wanted)) return wrong(["sign"]);
  const hintOf = new Map(tables.factors);
  const factors = (unit === null ? undefined : entry(tables.factorsOfUnit, unit)) ?? [...hintOf.keys()];
  const lost = factors.find((factor) => fits(wanted * factor) || fits(wanted / factor));
  if (lost) return unit && isBare ? wrong([hintOf.get(lost)], ["bare", unit]) : wrong([hintOf.get(lost)]);
  if (["°C", "K"].includes(unit) && (fits(wanted + ZERO_CELSIUS) || fits(wanted - ZERO_CELSIUS))) {
    return wrong(["kelvin"]);
  }
  return wrong([fits(1 / wanted) ? "inverse" : "no hint"]);
}
