// Numbers and names as people read them, and arrays as the page stores them.

/** Returns the array in some base64: doubles, or whole numbers that count `step`s from `low`. */
export function unpacked({ data, low, step, count }) {
  if (data === undefined) return Float64Array.from({ length: count }, (_, k) => low + k * step);
  const { buffer } = Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0));
  if (step === undefined) return new Float64Array(buffer);
  return Float64Array.from(new Uint16Array(buffer), (each) => low + each * step);
}

/** Returns a number to some digits. Those before the point all stay. */
export function brief(number, digits = 3) {
  const value = Math.abs(number) < 1e-9 ? 0 : number;
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "?" : "∞";
  const size = Math.abs(value);
  const rounded = size >= 10 ** (digits - 1) && size < 1e6 ? Math.round(value) : Number(value.toPrecision(digits));
  return (
    size >= 1e6 || (size > 0 && size < 1e-4) ? rounded.toExponential().replace("+", "") : `${rounded}`
  ).replaceAll("-", "−");
}

/** Returns the unit that suits a value in SI, after what it is worth. `units` lists the larger ones by size. */
export function handy(value, unit, units) {
  const power = /^s\^(-?\d+)$/.exec(unit);
  if (power) return [3600 ** Number(power[1]), `h${{ 2: "²", 3: "³", 4: "⁴" }[power[1]] ?? `^${power[1]}`}`];
  const larger = Object.hasOwn(units, unit) ? units[unit] : [];
  const fitting = larger.filter(([from]) => from <= Math.abs(value) && Number.isFinite(value));
  return fitting.length ? fitting.at(-1).slice(1) : [1, unit];
}

export function withUnit(value, unit, units) {
  if (unit === "clock") {
    const minutes = Math.round(value / 60);
    const time = `${Math.floor(minutes / 60) % 24}:${`${minutes % 60}`.padStart(2, "0")}`;
    return minutes > 1440 ? `${time} of day ${Math.floor(minutes / 1440) + 1}` : time;
  }
  const [worth, name] = handy(value, unit, units);
  return `${brief(value / worth)} ${name}`.trim();
}

/** Returns a new element with attributes and children. Text only ever enters as text. */
export function element(tag, attributes = {}, ...children) {
  const [kind, name] = tag.split(":");
  const made = name ? document.createElementNS("http://www.w3.org/2000/svg", name) : document.createElement(kind);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

/** Returns text as nodes in which a name such as T_r has its subscript. */
export function lettered(text, isSvg = false) {
  return text.split(/([\p{L}\p{N}]+_[\p{L}\p{N}_]+)/u).flatMap((part, k) => {
    if (k % 2 === 0) return [part];
    const [head, ...indices] = part.split("_");
    if (!isSvg) return [element("i", {}, head), element("sub", {}, indices.join(","))];
    return [
      element("svg:tspan", { "font-style": "italic" }, head),
      element("svg:tspan", { dy: 3, "font-size": "0.78em" }, indices.join(",")),
      element("svg:tspan", { dy: -3 }, "\u200b"),
    ];
  });
}
