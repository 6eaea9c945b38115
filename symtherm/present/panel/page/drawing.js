// Pairs of axes, and the live diagram, as SVG.

import { range } from "./algebra.js";
import { brief, element, lettered } from "./numbers.js";
import { extent, ticks } from "./ticks.js";

const DIVERGING = ["#2D004B", "#998EC3", "#F7F7F7", "#F1A340", "#7F3B08"];
const svg = (name, attributes, ...children) => element(`svg:${name}`, attributes, ...children);
const text = (x, y, words, more = {}) => svg("text", { x, y, ...more }, ...lettered(words, true));
const line = (x1, y1, x2, y2, look) => svg("line", { x1, y1, x2, y2, class: look });
const hue = (curve) => (curve.ghost === "start" ? "var(--start)" : `var(--colour-${curve.colour % 8})`);

/** Returns [red, green, blue] at a share of the way along some colours. */
function between(colours, share) {
  const at = Math.min(Math.max(share, 0), 1) * (colours.length - 1);
  const k = Math.min(Math.floor(at), colours.length - 2);
  const part = (j, first) => Number.parseInt(colours[j].slice(first, first + 2), 16);
  return [1, 3, 5].map((first) => Math.round(part(k, first) + (at - k) * (part(k + 1, first) - part(k, first))));
}

/** Returns a path through points. Of many in one column of pixels, only the lowest and the highest are needed. */
function path({ x, y, style }, X, Y, width) {
  const stride = style === "band" ? 1 : Math.ceil(x.length / width / 2);
  let [d, pen] = ["", "M"];
  for (let k = 0; k < x.length; k += stride) {
    let [low, high] = [k, k];
    for (let j = k + 1; j < Math.min(k + stride, x.length); j++) {
      if (y[j] < y[low]) low = j;
      if (y[j] > y[high]) high = j;
    }
    for (const j of low === high ? [low] : [Math.min(low, high), Math.max(low, high)]) {
      const up = Y(y[j]);
      d += Number.isFinite(up) ? `${pen}${X(x[j]).toFixed(1)} ${up.toFixed(1)}` : "";
      pen = Number.isFinite(up) ? "L" : "M";
    }
  }
  return d;
}

function marks(curve, X, Y, box) {
  const look = `curve ${curve.style} ${curve.ghost ?? ""}`;
  if (curve.style !== "bars") return [svg("path", { d: path(curve, X, Y, box.width), class: look, color: hue(curve) })];
  const half = 0.33 * (X(1) - X(0));
  const floor = Math.min(Y(0), box.bottom);
  return curve.x.flatMap((at, k) => {
    const top = Number.isFinite(Y(curve.y[k])) ? Y(curve.y[k]) : floor;
    if (curve.ghost) return [line(X(at) - half - 9, top, X(at) - half + 9, top, look)];
    const place = { x: X(at) - half, y: Math.min(top, floor), width: 2 * half, height: Math.abs(top - floor) };
    return [
      svg("rect", { ...place, fill: hue(curve) }),
      text(X(at), place.y - 3, brief(curve.y[k]), { class: "small" }),
    ];
  });
}

function carpet(curve, [low, high], colours, box) {
  const days = curve.y.length / 24;
  const canvas = element("canvas", { width: days, height: 24 });
  const pixels = new ImageData(days, 24);
  const shades = range(64).map((k) => [...between(colours, k / 63), 255]);
  curve.y.forEach((value, k) => {
    const shade = shades[Math.round((63 * (value - low)) / (high - low))];
    if (shade) pixels.data.set(shade, 4 * (days * (23 - (k % 24)) + Math.floor(k / 24)));
  });
  canvas.getContext("2d").putImageData(pixels, 0, 0);
  return svg("foreignObject", { x: box.left, y: box.top, width: box.width, height: box.bottom - box.top }, canvas);
}

function colourScale(name, [low, high], colours) {
  const bar = element("span", { class: "scale" });
  bar.style.background = `linear-gradient(to right, ${colours})`;
  return element("span", {}, ...lettered(name), `: ${brief(low)}`, bar, brief(high));
}

function legend(curves) {
  return curves
    .filter((curve) => curve.name)
    .map((curve) => {
      const key = element("span", { class: `key ${curve.style} ${curve.ghost ?? ""}` });
      key.style.color = hue(curve);
      return element("span", {}, key, ...lettered(curve.name));
    });
}

/** Returns the elements for one pair of axes that shows the values from `limits[0]` to `limits[1]`. */
export function drawAxes(axes, limits, width, height, colours) {
  const [isNames, isCarpet] = [axes.scale === "names", axes.curves[0].style === "carpet"];
  const isCrowded =
    isNames && Math.max(...axes.ticks.map((name) => name.length)) * 5.2 * axes.ticks.length > width - 70;
  const box = { left: 62, top: 6, width: width - 82, bottom: height - (isCrowded ? 62 : isNames ? 24 : 40) };
  const spare = isNames ? Math.max(0, 4 - axes.ticks.length) / 2 : 0;
  const [first, last] = isNames
    ? [-0.6 - spare, axes.ticks.length - 0.4 + spare]
    : extent(
        axes.curves.map((curve) => curve.x),
        axes.scale === "log",
      );
  const [low, high] = isCarpet ? [0, 24] : limits;
  const across = (at) => box.left + (box.width * (at - first)) / (last - first || 1);
  const up = (at) => box.bottom - ((box.bottom - box.top) * (at - low)) / (high - low);
  const X = axes.scale === "log" ? (x) => across(Math.log10(x)) : across;
  const Y = axes.ylog ? (y) => up(Math.log10(y)) : up;
  const parts = (axes.bands ?? []).flatMap(([start, end, name], k) => [
    svg("rect", {
      x: X(start),
      y: box.top,
      width: X(end) - X(start),
      height: box.bottom - box.top,
      class: `layer-${k % 2}`,
    }),
    text(0, 0, name, {
      class: "layer",
      transform: `translate(${X((start + end) / 2) + 4} ${box.bottom - 5}) rotate(-90)`,
    }),
  ]);
  for (const [at, words] of ticks(
    isCarpet ? "hours" : axes.ylog ? "log" : "linear",
    low,
    high,
    Math.max(3, (box.bottom - box.top) / 30),
  )) {
    parts.push(
      line(box.left, up(at), box.left + box.width, up(at), "grid"),
      text(box.left - 5, up(at) + 4, words, { class: "end" }),
    );
  }
  for (const [at, words] of isNames ? axes.ticks.entries() : ticks(axes.scale, first, last, box.width / 48)) {
    const slant = isCrowded ? { class: "end", transform: `rotate(-38 ${across(at)} ${box.bottom + 12})` } : {};
    if (!isNames) parts.push(line(across(at), box.top, across(at), box.bottom, "grid"));
    parts.push(text(across(at), box.bottom + 16, words, slant));
  }
  const scale = axes.curves[0].colour ? colours : DIVERGING;
  // Earlier curves lie behind the present ones, but the ticks of earlier bars in front.
  const curves = isNames ? axes.curves : axes.curves.slice().reverse();
  const shown = isCarpet
    ? [carpet(axes.curves[0], limits, scale, box)]
    : curves.flatMap((curve) => marks(curve, X, Y, box));
  parts.push(svg("svg", { width, height: box.bottom }, ...shown));
  for (const [at, name] of axes.rules ?? []) {
    parts.push(line(X(at), box.top, X(at), box.bottom, "rule"), text(X(at) + 10, box.bottom - 7, name));
  }
  parts.push(svg("path", { d: `M${box.left} ${box.top}V${box.bottom}h${box.width}`, class: "frame" }));
  parts.push(text(box.left + box.width / 2, height - 5, axes.xlabel));
  parts.push(
    text(0, 0, isCarpet ? "hour of the day" : axes.ylabel, {
      transform: `translate(13 ${box.bottom / 2}) rotate(-90)`,
    }),
  );
  const keys = isCarpet ? [colourScale(axes.ylabel, limits, scale)] : legend(axes.curves);
  const picture = svg(
    "svg",
    { width, height, role: "img", "aria-label": `${axes.ylabel}, by ${axes.xlabel || "name"}` },
    ...parts,
  );
  return [element("div", { class: "legend" }, ...keys), picture];
}

/** Returns a number as a diagram shows it. live_diagram.py does the same. */
function written(value, kind) {
  if (kind === "air") {
    return Math.abs(value) <= 1e-6 ? "" : `${value > 0 ? "brings" : "takes"} ${brief(Math.abs(value))} W`;
  }
  return `${brief(kind === "size" ? Math.abs(value) : value)} ${kind === "temperature" ? "°C" : "W"}`;
}

/** The circuit with each node's temperature as its colour, and each heat flow as its wire's width. */
export class Diagram {
  constructor(layout, colours) {
    [this.layout, this.colours] = [layout, colours];
    const [x, y, width, height] = layout.box;
    this.symbols = svg("image", { href: layout.picture, x, y, width, height });
    [this.below, this.above] = [svg("g", {}), svg("g", {})];
    const look = { viewBox: layout.box.join(" "), class: "diagram", role: "img", "aria-label": layout.description };
    this.picture = svg("svg", look, this.below, this.symbols, this.above);
    this.picture.style.maxWidth = `${1.5 * width}px`;
    // On a phone a wide diagram scrolls, so that its letters stay legible.
    this.picture.style.minWidth = `${0.65 * width}px`;
    this.frame = element("div", { class: "drawing" }, this.picture);
  }

  draw(state) {
    const { points, wires, numbers, widest, radius } = this.layout;
    const [low, high] = extent([points.map(([name]) => state.get(name))]);
    const [kept, most] = [
      this.limits ?? [low, high],
      Math.max(0, ...wires.map(({ name }) => Math.abs(state.get(name)))),
    ];
    this.limits = [
      5 * Math.floor(Math.min(low, kept[0]) / 5 + 1e-9),
      Math.max(5 * Math.ceil(high / 5 + 1e-9), kept[1]),
    ];
    this.most = this.most ? Math.max(this.most, most) : 1.5 * most + 1e-9;
    const wide = ({ name, corners, colour }) =>
      svg("polyline", {
        points: corners,
        stroke: colour,
        "stroke-width": (widest * Math.abs(state.get(name))) / this.most,
      });
    const disc = ([name, cx, cy]) => {
      const shade = between(this.colours, (state.get(name) - this.limits[0]) / (this.limits[1] - this.limits[0]));
      return svg("circle", { cx, cy, r: radius, fill: `rgb(${shade})` });
    };
    const moving = wires.filter(({ name, heads }) => heads.length && Math.abs(state.get(name)) > 1e-6);
    this.below.replaceChildren(...wires.map(wide));
    this.above.replaceChildren(
      ...moving.map(({ name, heads }) => svg("polygon", { points: heads[state.get(name) > 0 ? 0 : 1] })),
      ...points.map(disc),
      ...numbers.map(([name, x, y, kind]) => text(x, y + 4, written(state.get(name), kind))),
    );
    const keys = [colourScale("temperature in °C", this.limits, this.colours), element("span", {}, "width: heat flow")];
    return [element("div", { class: "legend" }, ...keys), this.frame];
  }
}
