// The sliders and the menus.

import { brief, element, handy, lettered } from "./numbers.js";

/** Returns the unit in which to show a slider's value, after what it is worth in SI. */
export function everyday(value, unit, units) {
  return unit === "m" && Math.abs(value) < 1 ? [0.01, "cm"] : unit === "1/s" ? [1, unit] : handy(value, unit, units);
}

/** One slider, with a box to type in. On a grid it has only the grid's values. */
export class Slider {
  constructor(spec, units, moved) {
    [this.spec, this.units] = [spec, units];
    const id = `slider-${spec.index}`;
    const span = spec.points ? { max: spec.points.length - 1, step: 1 } : { max: 100, step: "any" };
    this.handle = element("input", { type: "range", id, min: 0, ...span });
    this.box = element("input", { type: "text", inputmode: "decimal", "aria-label": `value of ${spec.name}` });
    this.unit = element("span", { class: "unit" });
    const symbol = spec.label.includes("_") ? lettered(spec.label) : [element("i", {}, spec.label)];
    const label = element(
      "label",
      { for: id },
      ...symbol,
      " ",
      element("span", { class: "meaning" }, ...lettered(spec.meaning)),
    );
    this.row = element("div", { class: "slider" }, label, this.handle, this.box, this.unit);
    this.handle.addEventListener("input", () => moved(this.show(this.at(this.handle.valueAsNumber), true)));
    this.box.addEventListener("change", () => {
      const typed = Number(this.box.value.replace(",", ".").replace("−", "-").trim() || "none") * this.worth;
      moved(this.show(Number.isFinite(typed) ? this.nearest(typed) : this.value));
    });
  }

  at(place) {
    const { points, low, high, log } = this.spec;
    if (points) return points[place];
    return log ? low * (high / low) ** (place / 100) : low + ((high - low) * place) / 100;
  }

  nearest(value) {
    const { points, low, high } = this.spec;
    if (!points) return Math.min(Math.max(value, low), high);
    return points.reduce((best, each) => (Math.abs(each - value) < Math.abs(best - value) ? each : best));
  }

  show(value, isDragged = false) {
    const { points, low, high, log } = this.spec;
    const [worth, unit] = everyday(value, this.spec.unit, this.units);
    [this.value, this.worth, this.box.value, this.unit.textContent] = [value, worth, brief(value / worth, 4), unit];
    this.handle.setAttribute("aria-valuetext", `${this.box.value} ${unit}`.trim());
    const share = log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
    if (!isDragged) this.handle.value = points ? points.indexOf(value) : 100 * share;
    return value;
  }

  enable(isHeard) {
    this.handle.disabled = !isHeard;
    this.box.disabled = !isHeard;
  }
}

/** Returns the menus by the name of what each chooses. They write into `choice`, and then call `changed`. */
export function menus(study, choice, changed) {
  const select = (options) =>
    element("select", {}, ...options.map(([value, words]) => element("option", { value }, words)));
  const controls = {
    view: ["view", select(study.views)],
    input: ["input", select(study.inputs.map((each, k) => [k, each.name]))],
    display: ["show", select(study.run?.displays ?? [])],
    week: ["week", element("input", { type: "number", min: 1, max: study.run?.weeks ?? 1, required: "" })],
    limit: ["limit in °C", element("input", { type: "number", step: "any", required: "" })],
  };
  const made = Object.entries(controls).map(([key, [words, control]]) => {
    control.id = key;
    control.value = choice[key];
    control.addEventListener("input", () => {
      if (!control.checkValidity()) return;
      choice[key] = typeof choice[key] === "number" ? Number(control.value) : control.value;
      changed(key);
    });
    return [key, element("span", {}, element("label", { for: key }, words), " ", control)];
  });
  return Object.fromEntries(made);
}
