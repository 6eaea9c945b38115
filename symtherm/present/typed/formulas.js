// Arithmetic as text, read into a tree and worked out. The grammar is that of quantities/expressions.py.
//
// A node has a `kind` and its `parts`: "sum", "product", "power", "call" with a `name`, "name", and "number".
// A number has its `value`, and unless it is π or e also its `fraction` in lowest terms, as two BigInts.

import { entry, every, first, outsideBackticks, translated } from "./handwriting.js";

/** Text that cannot be read. `why` is the key of a phrase, and `gaps` fill it. */
export class Unreadable extends Error {
  constructor(why = "unreadable", ...gaps) {
    super(why);
    this.why = why;
    this.gaps = gaps;
  }
}

const MAX_LENGTH = 5000;
const MAX_DEPTH = 60;
const MAX_EXPONENT = 64;
const TOKEN = every`(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|\a\w*|\x60[^\x60]+\x60|\*\*|\S`;
const TYPOGRAPHY = { "·": "*", "×": "*", "−": "-", "²": "**2", "³": "**3", "⁴": "**4", "^": "**" };
const { sqrt, exp, log, sin, cos, tan, atan, sinh, cosh, tanh, abs, min, max } = Math;
const FUNCTIONS = { sqrt, exp, log, ln: log, sin, cos, tan, atan, sinh, cosh, tanh, abs, min, max };

export const constant = (value) => ({ kind: "number", parts: [], value });

function fractionOf(above, below) {
  let [divisor, rest] = [above < 0n ? -above : above, below];
  while (rest) [divisor, rest] = [rest, divisor % rest];
  return [above / divisor, below / divisor];
}

const whole = (number) => ({ ...constant(number), fraction: [BigInt(number), 1n] });

function decimal(token) {
  const [, before, after, power] = /^(\d*)\.?(\d*)(?:[eE](.+))?$/.exec(token);
  const digits = BigInt(before + after);
  const value = Number(token);
  const tens = Number(power ?? 0) - after.length;
  if (!Number.isFinite(value) || (value === 0 && digits > 0n) || abs(tens) > MAX_LENGTH) throw new Unreadable();
  const scale = 10n ** BigInt(abs(tens));
  return { ...constant(value), fraction: tens < 0 ? fractionOf(digits, scale) : [digits * scale, 1n] };
}

function inverse(node) {
  if (!node.fraction) return { kind: "power", parts: [node, whole(-1)] };
  const [above, below] = node.fraction;
  if (above === 0n) throw new Unreadable();
  return { ...constant(1 / node.value), fraction: above < 0n ? [-below, -above] : [below, above] };
}

/** Returns a product whose plain numbers are one, as they are in sympy. */
function productOf(factors) {
  const flat = factors.flatMap((factor) => (factor.kind === "product" ? factor.parts : [factor]));
  const numbers = flat.filter((factor) => factor.fraction);
  const others = flat.filter((factor) => !factor.fraction);
  const times = (left, right) => ({
    ...constant(left.value * right.value),
    fraction: fractionOf(left.fraction[0] * right.fraction[0], left.fraction[1] * right.fraction[1]),
  });
  const parts = numbers.length ? [numbers.reduce(times), ...others] : others;
  return parts.length === 1 ? parts[0] : { kind: "product", parts };
}

/** Recursive descent, with the usual order: powers, signs, products, sums. */
class Parser {
  constructor(text) {
    const plain = outsideBackticks(text.normalize("NFC"), (piece) => translated(piece, TYPOGRAPHY));
    this.tokens = (plain.match(TOKEN) ?? []).reverse();
    this.depth = 0;
  }

  take(...wanted) {
    return wanted.includes(this.tokens.at(-1)) ? this.tokens.pop() : "";
  }

  close() {
    if (!this.take(")")) throw new Unreadable();
  }

  sum() {
    const terms = [this.product()];
    for (let sign = this.take("+", "-"); sign; sign = this.take("+", "-")) {
      terms.push(sign === "+" ? this.product() : productOf([whole(-1), this.product()]));
    }
    return terms.length === 1 ? terms[0] : { kind: "sum", parts: terms };
  }

  product() {
    const factors = [this.signed()];
    for (let operator = this.take("*", "/"); operator; operator = this.take("*", "/")) {
      factors.push(operator === "*" ? this.signed() : inverse(this.signed()));
    }
    return productOf(factors);
  }

  signed() {
    this.depth += 1;
    if (this.depth > MAX_DEPTH) throw new Unreadable();
    const sign = this.take("+", "-");
    const node = sign ? this.signed() : this.power();
    this.depth -= 1;
    return sign === "-" ? productOf([whole(-1), node]) : node;
  }

  power() {
    const base = this.atom();
    if (!this.take("**")) return base;
    const exponent = this.signed();
    if (isNumber(exponent) && !(abs(valueAt(exponent)) <= MAX_EXPONENT)) throw new Unreadable();
    return { kind: "power", parts: [base, exponent] };
  }

  atom() {
    if (this.take("(")) {
      const inner = this.sum();
      this.close();
      return inner;
    }
    const token = this.tokens.pop() ?? "";
    if (/^\.?\d/.test(token)) return decimal(token);
    if (token.length > 2 && token[0] === "`") return { kind: "name", parts: [], name: token.slice(1, -1).trim() };
    if (!first`^[\p{ID_Start}_]\p{ID_Continue}*$`.test(token)) throw new Unreadable();
    return this.take("(") ? this.call(token) : { kind: "name", parts: [], name: token };
  }

  call(name) {
    if (name === "pi") {
      this.close();
      return constant(Math.PI);
    }
    if (!entry(FUNCTIONS, name)) throw new Unreadable();
    const parts = [this.sum()];
    while (["min", "max"].includes(name) && this.take(",")) parts.push(this.sum());
    this.close();
    return { kind: "call", name, parts };
  }
}

/** Returns the tree of a formula, or throws Unreadable. */
export function parsed(text) {
  if (text.length > MAX_LENGTH) throw new Unreadable();
  const parser = new Parser(text);
  const tree = parser.sum();
  if (parser.tokens.length || (isNumber(tree) && !Number.isFinite(valueAt(tree)))) throw new Unreadable();
  return tree;
}

/** Returns a formula's value. `point` is a Map from its names to their numbers. */
export function valueAt(node, point) {
  if (node.kind === "number") return node.value;
  if (node.kind === "name") return point.get(node.name);
  const values = node.parts.map((part) => valueAt(part, point));
  if (node.kind === "sum") return values.reduce((total, term) => total + term);
  if (node.kind === "product") return values.reduce((total, factor) => total * factor);
  return node.kind === "power" ? values[0] ** values[1] : FUNCTIONS[node.name](...values);
}

export const nodesIn = (tree) => [tree, ...tree.parts.flatMap(nodesIn)];

export function namesIn(tree) {
  const leaves = nodesIn(tree).filter((node) => node.kind === "name");
  return [...new Set(leaves.map((node) => node.name))];
}

export const isNumber = (tree) => namesIn(tree).length === 0;

/** Returns a tree in which each node has been changed, from the leaves up. */
export function rewritten(tree, change) {
  return change({ ...tree, parts: tree.parts.map((part) => rewritten(part, change)) });
}
