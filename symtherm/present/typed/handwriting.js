// Answers as students copy them from a handout: with decimal commas, powers of ten, Greek letters and subscripts.
// This follows handwriting.py step by step.

/** Returns a pattern in which \w is any letter or digit, as in Python, and \a is any letter. */
export function unicodePattern(source, flags = "") {
  const letter = String.raw`\p{L}\p{Nl}\p{No}_`;
  const inClass = (set) => set.replaceAll(String.raw`\w`, String.raw`${letter}\d`).replaceAll(String.raw`\a`, letter);
  const spelt = source.raw[0].replace(/\[(?:\\.|[^\]])*\]|\\./g, (part) => {
    if (part[0] === "[") return inClass(part);
    return part === String.raw`\w` || part === String.raw`\a` ? `[${inClass(part)}]` : part;
  });
  return new RegExp(spelt, `${flags}u`);
}

/** The same as tags of a template: for the first match, and for every match. */
export const first = (source) => unicodePattern(source);
export const every = (source) => unicodePattern(source, "g");

/** Returns a table's entry. A plain look-up would also find "constructor". */
export const entry = (table, key) => (Object.hasOwn(table, key) ? table[key] : undefined);

export const translated = (text, table) => [...text].map((letter) => entry(table, letter) ?? letter).join("");

/** Returns raised digits as plain ones. */
export const lowered = (raised) => [...raised].map((sign) => "0123456789-"["⁰¹²³⁴⁵⁶⁷⁸⁹⁻".indexOf(sign)]).join("");

const LEAD = /^(?:[^`]*(?:(?<![<>!=])=|≈))?\s*(?:(?:~|ca\.?|approx\.?|about|etwa|ongeveer)\s*(?=[-−–\d]))?/i;
const GROUPED =
  /^[-+−]?[1-9]\d{0,2}(?:(?:\.\d{3})+(?=,\d)|(?:,\d{3})+(?=\.\d)|([.,])\d{3}(?:\1\d{3})+(?![\d.,])|(?:[\s']\d{3})+(?!\d))/;
const LAST_WORDS = first`^([-+]?\d[\d.,]*(?:e-?\d+)?) *(\a+(?: \a+)?|°)$`;
const TIMES_TEN = first`^([-+]?\d[\d.,]*) *[·×*x] *10(?:\^|\*\*)(?:\((-?\d+)\)|(-?\d+))(?= *(?:\a|[°%]|$))`;
const NAME_WITH_SUBSCRIPT = every`\a\w*[₀-₉ₐ-ₜᵢᵣᵤᵥⱼ]\w*`;
const COMMA_PART = every`((?<![\w.,])\d+,\d+(?![\d.]|,\d))|(\w*\s*\()|\x60[^\x60]*\x60|[);]`;

/**
 * Returns what a text may mean, the likelier first, each as { text, doubtful }.
 * `doubtful` is a number such as 1,234 whose comma was taken as a decimal one, though it may mark thousands.
 */
export function readings(text, tables) {
  const bare = text
    .trim()
    .replace(LEAD, "")
    .replace(first`(?<=\a)\.$`, "")
    .replace(/(?<=\d) *\[(?:-|([^\][]*))\]$/, " $1");
  const ungrouped = bare.replace(GROUPED, (digits) => digits.replace(/[.,\s']/g, ""));
  const plain = withUnitForWord(withPlainSigns(ungrouped), tables);
  const inListsToo = withPoints(plain, true);
  // Whoever parts arguments by a semicolon has kept the comma for decimals.
  if (plain.includes(";")) return [inListsToo];
  const usual = withPoints(plain, false);
  return inListsToo.text !== usual.text && inListsToo.text.includes(",") ? [usual, inListsToo] : [usual];
}

/** Returns the one of the known names that prints like a name, or else the name itself. */
export function sameName(name, known, tables) {
  const alike = known.filter((other) => speltOut(other, tables) === speltOut(name, tables));
  return alike.length === 1 && !known.includes(name) ? alike[0] : name;
}

function speltOut(name, { greek }) {
  const straight = name
    .replace(/_?([₀-₉ₐ-ₜᵢᵣᵤᵥⱼ]+)/g, "_$1")
    .normalize("NFKC")
    .replaceAll("∆", "Δ")
    .replaceAll("ṁc", "mc");
  return [...straight]
    .map((letter) => (entry(greek, letter) ? `${greek[letter]}_` : letter))
    .join("")
    .replace(/(?<![a-z])var(?=theta|phi|epsilon|rho)/g, "")
    .replace(/^Delta(?=[A-Za-z])/, "Delta_")
    .replace(/_+/g, "_")
    .replace(/_$/, "");
}

function withUnitForWord(text, { unitOfWord }) {
  const [, number, word] = LAST_WORDS.exec(text) ?? [];
  const unit = word && word !== "U" && entry(unitOfWord, word.toLowerCase());
  return unit ? `${number} ${unit}` : text;
}

/** Returns a text in which all but the names between backticks has been changed. */
export function outsideBackticks(text, change) {
  const pieces = text.split(/(`[^`]*`)/);
  return pieces.map((piece, place) => (place % 2 ? piece : change(piece))).join("");
}

function withPlainSigns(text) {
  return outsideBackticks(text.trim().replace(/^±/, ""), (piece) =>
    translated(piece, { "⋅": "·", "∙": "·", "∗": "*", "÷": "/", "–": "-", "−": "-", "∆": "Δ" })
      .replaceAll("{,}", ",")
      .replaceAll("\\cdot", "·")
      .replace(/\\(?=[a-zA-Z])/g, "")
      .replace(every`_\{([\w,]+)\}`, (_, index) => `_${index.replaceAll(",", "_")}`)
      .replace(/\^\{(-?\d+)\}/g, "^$1")
      .replace(/[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+/g, (power) => `^${lowered(power)}`)
      .replace(every`√(\d+(?:[.,]\d+)?|\w+)`, "sqrt($1)")
      .replaceAll("√", "sqrt")
      .replace(TIMES_TEN, "$1e$2$3")
      .replace(NAME_WITH_SUBSCRIPT, (name) => `\`${name}\``),
  );
}

/** Returns a reading with decimal points. Directly within min and max, a comma may stand between arguments. */
function withPoints(text, alsoInLists) {
  const isList = [];
  const doubtful = [];
  const pointed = text.replace(COMMA_PART, (part, number, opening, start) => {
    const isInList = isList.at(-1) ?? false;
    if (opening) isList.push(["min", "max"].includes(opening.replace(/[( ]+$/, "")));
    else if (part === ")") isList.pop();
    else if (part === ";" && isInList) return ",";
    else if (number && (alsoInLists || !isInList)) {
      const hasPower = /^[eE][-+]?\d/.test(text.slice(start + part.length));
      if (/^[1-9]\d{0,2},\d{3}$/.test(part) && !hasPower) doubtful.push(part);
      return part.replace(",", ".");
    }
    return part;
  });
  // Of several, the one that ends in 0 is the least likely to be a decimal.
  return { text: pointed, doubtful: doubtful.find((number) => number.endsWith("0")) ?? doubtful[0] };
}
