// Units as engineers write them, respelt as pint reads them. This follows quantities/unit_spelling.py step by step.

import { entry, every, lowered, translated } from "./handwriting.js";

const LOOK_ALIKES = { "℃": "°C", "℉": "°F", º: "°", "˚": "°", "∙": "·", "•": "·", "×": "·" };
const UNIT_WORD = every`(?<![°\w])[a-zA-Z]+(?:_m)?(?!\w)`;
const OF_HEAT = /W|J|cal|[bB][tT][uU]/;
const SIDE_BY_SIDE = /sqft|s?qm|cbm|lb[ms]?|min|[cdm]m|[dhm][lL]|ms|[kKm]g|ft|in|hr|[mhsdglL]|[KCFR]/g;
const DEGREE_SIGN = String.raw`(?:°\s?|[dD]eg(?:rees?|\.)?[ _]?|Grad[ _]?|(?<![a-zA-Z])o(?=[CF]))`;
const DEGREES = new RegExp(String.raw`${DEGREE_SIGN}([Cc]elsius|[Ff]ahrenheit|[Kk]elvin|[CFK]|[cfk]\b)`, "g");
const RANKINE = new RegExp(String.raw`${DEGREE_SIGN}R\b`, "g");
const LONGEST_UNIT = 80;

/** Returns a unit as pint reads it, or undefined if it holds more than units and small powers. */
export function pintSpelling(written, { engineers, anyCase }) {
  const withPowers = written.replace(/[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+/g, (power) => `^${lowered(power)} `).replaceAll("**", "^");
  let unit = withPlainDegrees(translated(withPowers, LOOK_ALIKES))
    // A hyphen between two units multiplies them, as in Btu/h-ft2-F.
    .replace(/(?<=[a-zA-Z\d ])-(?=[a-zA-Z°])/g, " ")
    .replace(/(?<=[a-zA-Z])(-?[1-4])(?!\d)/g, "^$1 ")
    .replace(/(?<=\d)(?=[a-zA-Z])/g, " ")
    .replace(/(?<=[a-zA-Z\d ])[·⋅.](?=[a-zA-Z° ])/g, " ");
  if (OF_HEAT.test(unit)) unit = unit.replace(UNIT_WORD, asFactors);
  unit = unit.replace(UNIT_WORD, (word) => entry(engineers, word) ?? entry(anyCase, word.toLowerCase()) ?? word);

  const withoutPowers = unit.replace(/\^\s*(-?\d(?:\.\d{1,3})?)(?![\d.]|[\s)]*\^)/g, "");
  if (unit.length > LONGEST_UNIT || !/^1?[\p{L}_°%/*() ]+$/u.test(withoutPowers)) return undefined;
  const [above, ...below] = unit.split("/");
  if (below.some((part) => part.split("(").length !== part.split(")").length)) return unit;
  // All that follows a stroke stands below the line.
  const bracketed = below.map((part) => `(${part.replace(/\b(m|kg)[Kk]\b/g, "$1 K").trim()})`);
  return [above.trim() || "1", ...bracketed].join("/");
}

/** Returns a unit in which each degree is one letter that touches no other unit: lb°F becomes lb F. */
function withPlainDegrees(unit) {
  if (/delta_|Δ/.test(unit)) return unit;
  return unit
    .replace(DEGREES, (_, scale) => ` ${scale[0].toUpperCase()} `)
    .replace(RANKINE, " degR ")
    .replace(/(?<=[CFKR]) (?=\^|-?\d)/g, "")
    .replace(/(?<=[-·⋅.]) (?=[CFK]|degR)/g, "")
    .replace(/\s+/g, " ")
    .trim();
}

/** Returns a word of a unit of heat as the units that it is run together from: hft becomes h ft. */
function asFactors(word, start, unit) {
  const factors = word.match(SIDE_BY_SIDE) ?? [];
  // Above the line, mK is the millikelvin of 5 mK/W.
  const isMillikelvin = word === "mK" && !unit.slice(0, start).includes("/");
  if (factors.join("") !== word || isMillikelvin) return word;
  return factors.map((factor) => (factor === "R" ? "degR" : factor)).join(" ");
}
